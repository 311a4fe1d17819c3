/** Markup that is safe to put in a page. Only `markup` makes one, so text from a log cannot become one. */
export class Markup {
  private constructor(readonly source: string) {}

  static of(this: void, literals: TemplateStringsArray, ...values: Content[]): Markup {
    return new Markup(String.raw({ raw: literals }, ...values.map(render)));
  }
}

export type Content = Markup | string | number | undefined | false | readonly Content[];

/** A template tag that escapes every value. */
export const markup = Markup.of;

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === undefined || content === false) return "";
  if (typeof content === "object") return content.map(render).join("");
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
