/** What `parseGatewayUrl` takes, for a message. */
export const GATEWAY_URL_RULE = "an https:// address, or http://localhost for a tunnel, with no login or query";

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

/** The address of a gateway, if it is one that the password may be sent to. */
export function parseGatewayUrl(address: string): URL | undefined {
  if (!/^https?:\/\/[^/@?#\s]+(\/[^?#\s]*)?$/i.test(address) || !URL.canParse(address)) return undefined;
  const url = new URL(address);
  return url.protocol === "https:" || isLoopback(url) ? url : undefined;
}
