import { TEMPLATE_VARIABLES } from "./shipped";

const TAG =
  /\{%-? *raw *-?%\}(.*?)\{%-? *endraw *-?%\}|\{\{\s*(?:'([^']*)'|"([^"]*)"|(\w+))\s*\}\}|\{#.*?#\}|(\{[{%#])/gs;

/** Ambari's Jinja pass over a value: variables, string literals, raw blocks and comments. Any other tag is an error. */
export function renderTemplate(template: string): string {
  return template.replace(TAG, (_, raw, single, double, variable, unclosed) => {
    if (unclosed) throw new Error(`TemplateSyntaxError: the sandbox cannot render '${unclosed}' in: ${template}`);
    return raw ?? single ?? double ?? TEMPLATE_VARIABLES[variable] ?? "";
  });
}
