import { CLUSTER_NAME, CLUSTER_NAME_IN_NETWORK, RESOURCE_GROUP_NAME } from "../../catalog/naming";
import type { Subject } from "../description";
import { lowerCase } from "../inputs";
import { optionalText, text } from "../schema";

/** Where the cluster lives, and what it is called there. */
export const location: Subject<"resourceGroupName" | "location" | "clusterName"> = {
  schema: { resourceGroupName: text, location: optionalText, clusterName: optionalText },

  check({ args, checks }) {
    checks.name("resourceGroupName", args.resourceGroupName, RESOURCE_GROUP_NAME);
    checks.name("clusterName", args.clusterName, [...CLUSTER_NAME, ...(args.network ? [CLUSTER_NAME_IN_NETWORK] : [])]);
    checks.text("location", args.location, (region, shown) => {
      if (/^[a-z][a-z0-9 ]+$/i.test(region)) return;
      checks.refuse("invalid-name", "location", `${shown} is not an Azure region, such as "westeurope".`);
    });
  },

  claims: ({ clusterName }) =>
    clusterName === undefined
      ? []
      : [{ code: "invalid-name", path: "clusterName", values: [clusterName], clash: "has the same name." }],

  describe: ({ azure: { resourceGroupName, location }, clusterName }) => ({
    request: { resourceGroupName, location, clusterName },
    createOnly: { resourceGroupName: lowerCase(resourceGroupName), location, clusterName: lowerCase(clusterName) },
  }),
};
