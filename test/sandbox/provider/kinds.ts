import { deleteCluster } from "../hdinsight/lifecycle";
import {
  deleteResource,
  findResource,
  GROUP,
  IDENTITY,
  putResource,
  ROLE_ASSIGNMENT,
  SQL_SERVER,
  WORKSPACE,
} from "../resources";
import { ACCOUNT } from "../storage";
import { blob } from "./blob";
import { cluster, monitorAgent } from "./cluster";
import { GROUP_PATH, type Kind, omit, pathKeys } from "./kind";

const ASSOCIATION = "Microsoft.Insights/dataCollectionRuleAssociations";

const READ_ONLY = [
  "id",
  "name",
  "type",
  "provisioningState",
  "primaryEndpoints",
  "primaryLocation",
  "statusOfPrimary",
  "clientId",
  "tenantId",
  "customerId",
  "fullyQualifiedDomainName",
];

/** A resource that ARM stores as it is sent. */
function plain(type: string, path: string, more: Partial<Kind> = {}): Kind {
  const located = more.located ?? type.split("/").length === 2;
  return {
    path,
    located,
    naming: located ? "random" : "copy",
    replaces: ["location"],
    read: ({ world }, id) => findResource(world, id),
    put: ({ world }, id, inputs) => {
      const body = omit(
        inputs,
        pathKeys(path).filter((key) => key !== "scope" && key !== "resourceUri"),
      );
      body.subnets &&= body.subnets.map((subnet: { name: string }) => ({
        ...subnet,
        id: `${id}/subnets/${subnet.name}`,
      }));
      putResource(world, type, id, body);
    },
    delete: ({ world }, id) => {
      for (const each of Object.values(world.state.clusters)) {
        if (each.id.toLowerCase().startsWith(`${id.toLowerCase()}/`)) deleteCluster(world, each);
      }
      deleteResource(world, id);
    },
    writable: (outputs) => omit(outputs, READ_ONLY),
    ...more,
  };
}

/** A resource of a group, by its path below `providers`. */
function inGroup(path: string, more?: Partial<Kind>): Kind {
  const type = path.split("/").filter((_, index) => index === 0 || index % 2 === 1);
  return plain(type.join("/"), `${GROUP_PATH}/providers/${path}`, more);
}

const KINDS: Record<string, Kind> = {
  "resources:ResourceGroup": plain(GROUP, GROUP_PATH, { required: ["location"] }),
  "storage:StorageAccount": inGroup(`${ACCOUNT}/{accountName}`, {
    required: ["kind", "sku"],
    replaces: ["location", "isHnsEnabled"],
  }),
  "storage:BlobContainer": inGroup(`${ACCOUNT}/{accountName}/blobServices/default/containers/{containerName}`),
  "storage:Blob": blob,
  "managedidentity:UserAssignedIdentity": inGroup(`${IDENTITY}/{resourceName}`, {
    writable: (outputs) => omit(outputs, [...READ_ONLY, "principalId"]),
  }),
  "authorization:RoleAssignment": plain(ROLE_ASSIGNMENT, `{scope}/providers/${ROLE_ASSIGNMENT}/{roleAssignmentName}`, {
    located: false,
    naming: "uuid",
    required: ["principalId", "roleDefinitionId"],
    replaces: ["principalId"],
  }),
  "monitor:DataCollectionRule": inGroup("Microsoft.Insights/dataCollectionRules/{dataCollectionRuleName}"),
  "monitor:DataCollectionRuleAssociation": plain(
    ASSOCIATION,
    `{resourceUri}/providers/${ASSOCIATION}/{associationName}`,
    { located: false },
  ),
  "hdinsight:Cluster": cluster,
  "hdinsight:ExtensionAzureMonitorAgentStatus": monitorAgent,
  "network:PublicIPAddress": inGroup("Microsoft.Network/publicIPAddresses/{publicIpAddressName}"),
  "network:Subnet": inGroup("Microsoft.Network/virtualNetworks/{virtualNetworkName}/subnets/{subnetName}"),
  "network:SecurityRule": inGroup(
    "Microsoft.Network/networkSecurityGroups/{networkSecurityGroupName}/securityRules/{securityRuleName}",
  ),
  "network:PrivateDnsZoneGroup": inGroup(
    "Microsoft.Network/privateEndpoints/{privateEndpointName}/privateDnsZoneGroups/{privateDnsZoneGroupName}",
  ),
  "privatedns:PrivateZone": inGroup("Microsoft.Network/privateDnsZones/{privateZoneName}"),
  "privatedns:VirtualNetworkLink": inGroup(
    "Microsoft.Network/privateDnsZones/{privateZoneName}/virtualNetworkLinks/{virtualNetworkLinkName}",
  ),
  "sql:Database": inGroup(`${SQL_SERVER}/{serverName}/databases/{databaseName}`, { located: true }),
  "sql:FirewallRule": inGroup(`${SQL_SERVER}/{serverName}/firewallRules/{firewallRuleName}`),
  "sql:VirtualNetworkRule": inGroup(`${SQL_SERVER}/{serverName}/virtualNetworkRules/{virtualNetworkRuleName}`),
  "operationalinsights:Workspace": inGroup(`${WORKSPACE}/{workspaceName}`),
};

/** A type that is not listed follows the usual pattern: `network:NatGateway` is `natGateways/{natGatewayName}`. */
export function kindOf(token: string): Kind {
  const [, module, type] = token.split(":");
  const noun = type[0].toLowerCase() + type.slice(1);
  const namespace = `Microsoft.${module[0].toUpperCase()}${module.slice(1)}`;
  return KINDS[`${module}:${type}`] ?? inGroup(`${namespace}/${noun}s/{${noun}Name}`);
}
