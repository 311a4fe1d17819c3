/** One of Azure's clouds. Addresses have no closing slash. */
export interface KnownCloud {
  /** The names that azure-native's `environment` and the Azure CLI have for it. */
  readonly names: RegExp;
  /** Its regions. The public cloud has all that no other has. */
  readonly regions?: RegExp;
  readonly resourceManager: string;
  readonly authority: string;
  /** What follows `<account>.blob.` in a host name. */
  readonly storageSuffix: string;
}

const PUBLIC_CLOUD: KnownCloud = {
  names: /^(public|azure(public)?cloud)$/i,
  resourceManager: "https://management.azure.com",
  authority: "https://login.microsoftonline.com",
  storageSuffix: "core.windows.net",
};

const CLOUDS: readonly KnownCloud[] = [
  PUBLIC_CLOUD,
  {
    names: /^(azure)?usgov(ernment)?(cloud)?$/i,
    regions: /^us(gov|dod)/,
    resourceManager: "https://management.usgovcloudapi.net",
    authority: "https://login.microsoftonline.us",
    storageSuffix: "core.usgovcloudapi.net",
  },
  {
    names: /^(azure)?china(cloud)?$/i,
    regions: /^china/,
    resourceManager: "https://management.chinacloudapi.cn",
    authority: "https://login.chinacloudapi.cn",
    storageSuffix: "core.chinacloudapi.cn",
  },
];

export function cloudNamed(name: string): KnownCloud | undefined {
  return CLOUDS.find(({ names }) => names.test(name));
}

/**
 * The cloud that a cluster is in: by the provider's settings, in azure-native's order, and else by its region. The
 * region also tells the cloud that the Azure CLI is set to, which would take a second to ask.
 */
export function cloudOf(signs: { metadataHost?: string; environment?: string; region: string }): KnownCloud {
  const host = signs.metadataHost?.toLowerCase().replace(/^https:\/\/|\/$/g, "");
  return (
    CLOUDS.find(({ resourceManager }) => resourceManager === `https://${host}`) ??
    cloudNamed(signs.environment ?? "") ??
    CLOUDS.find(({ regions }) => regions?.test(signs.region)) ??
    PUBLIC_CLOUD
  );
}
