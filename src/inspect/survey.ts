import { survey, type Survey } from "../live/existing/survey";

/** A person is waiting, and a role that is refused will not arrive in the next five minutes. */
const RETRY_MS = 10_000;

/** Reads a cluster with the login that the environment gives. */
export function surveyCluster(
  resourceId: string,
  gateway: { readonly username?: string; readonly url?: string },
  progress: (line: string) => void,
): Promise<Survey> {
  const { env } = process;
  const login = { ...gateway, password: env.HDINSIGHT_GATEWAY_PASSWORD || undefined };
  const warn = ({ message }: { message: string }): void => progress(message);
  return survey(resourceId, login, { settings: {}, env, progress, warn, timing: { retry: RETRY_MS } });
}
