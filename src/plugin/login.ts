/** The reconciler signs in as the program's explicit azure-native provider does, so it needs that provider's arguments. */
import { Provider } from "@pulumi/azure-native/provider";
import * as pulumi from "@pulumi/pulumi";

const PACKAGE = "azure-native";

/** Otherwise a provider arrives as a bare reference. Only azure-native's root module does this, and it is slow to load. */
export function receiveLogins(): void {
  pulumi.runtime.registerResourcePackage(PACKAGE, {
    constructProvider: (name, _type, urn) => new Provider(name, undefined, { urn }),
  });
}

/** A bare reference has no arguments, and would leave the reconciler with whichever login the environment has. */
export function assertLoginArrived({ providers }: pulumi.ComponentResourceOptions): void {
  const provider = (providers as Record<string, pulumi.ProviderResource | undefined>)[PACKAGE];
  if (provider === undefined || Provider.isInstance(provider)) return;
  throw new Error(`The login of the explicit ${PACKAGE} provider cannot be read, and no other is used in its place.`);
}
