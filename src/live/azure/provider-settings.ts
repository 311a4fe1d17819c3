/** azure-native's own provider settings by their config names, as strings. They win over the environment. */
export type ProviderSettings = Readonly<Record<string, string | undefined>>;

/** Each setting that bears on signing in, with the variables that stand in for it. */
const VARIABLES = {
  subscriptionId: ["ARM_SUBSCRIPTION_ID"],
  tenantId: ["ARM_TENANT_ID"],
  clientId: ["ARM_CLIENT_ID"],
  clientSecret: ["ARM_CLIENT_SECRET"],
  clientCertificatePath: ["ARM_CLIENT_CERTIFICATE_PATH"],
  clientCertificatePassword: ["ARM_CLIENT_CERTIFICATE_PASSWORD"],
  useOidc: ["ARM_USE_OIDC"],
  oidcAudience: ["ARM_OIDC_AUDIENCE"],
  oidcToken: ["ARM_OIDC_TOKEN"],
  oidcTokenFilePath: ["ARM_OIDC_TOKEN_FILE_PATH"],
  oidcRequestToken: ["ARM_OIDC_REQUEST_TOKEN", "ACTIONS_ID_TOKEN_REQUEST_TOKEN"],
  oidcRequestUrl: ["ARM_OIDC_REQUEST_URL", "ACTIONS_ID_TOKEN_REQUEST_URL"],
  useMsi: ["ARM_USE_MSI"],
  useDefaultAzureCredential: ["ARM_USE_DEFAULT_AZURE_CREDENTIAL"],
  environment: ["ARM_ENVIRONMENT", "AZURE_ENVIRONMENT"],
  metadataHost: ["ARM_METADATA_HOSTNAME"],
  disableInstanceDiscovery: ["ARM_DISABLE_INSTANCE_DISCOVERY"],
} as const;

export type SettingName = keyof typeof VARIABLES;

/** The settings that are in force. An empty one is absent. */
export type SignInSettings = Readonly<Partial<Record<SettingName, string>>>;

export const PROVIDER_SETTING_NAMES: readonly string[] = Object.keys(VARIABLES);

export function resolveLogin(settings: ProviderSettings, env: NodeJS.ProcessEnv): SignInSettings {
  return Object.fromEntries(
    Object.entries(VARIABLES).map(([name, variables]) => [
      name,
      [settings[name], ...variables.map((variable) => env[variable])].find(Boolean),
    ]),
  );
}

/** Both ways to give a setting, for a message. */
export function describeSetting(name: SettingName): string {
  return `azure-native:${name} (or ${VARIABLES[name][0]})`;
}
