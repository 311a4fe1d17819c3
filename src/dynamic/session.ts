import type { dynamic } from "@pulumi/pulumi";
import type { Code } from "../diagnostics";
import type { ProviderSettings, LiveOptions } from "../live";
import { LOGIN_KEY } from "./inputs";
import { Log, type LogSource } from "./log";

/** Runs `action` with the login that azure-native has. Resolves to its result and the codes that it warned of. */
export async function withSession<T>(
  config: dynamic.Config,
  source: LogSource,
  action: (session: LiveOptions) => Promise<T>,
): Promise<{ result: T; warned: ReadonlySet<Code> }> {
  const log = new Log(source);
  const warned = new Set<Code>();
  try {
    const result = await action({
      settings: JSON.parse(config.require(LOGIN_KEY)) as ProviderSettings,
      env: process.env,
      progress: (line) => log.progress(line),
      warn: (warning) => {
        warned.add(warning.code);
        log.warn(warning);
      },
    });
    return { result, warned };
  } finally {
    await log.flush();
  }
}
