import { rmSync } from "node:fs";
import { ACCOUNT, CONTAINER, endpointsOf, findAccount, rotateKeys, storagePath } from "./storage";
import { guidOf, type Json, refuse, type Resource, sameText, TENANT_ID, type World } from "./world";

export const GROUP = "Microsoft.Resources/resourceGroups";
export const IDENTITY = "Microsoft.ManagedIdentity/userAssignedIdentities";
export const ROLE_ASSIGNMENT = "Microsoft.Authorization/roleAssignments";
export const WORKSPACE = "Microsoft.OperationalInsights/workspaces";
export const SQL_SERVER = "Microsoft.Sql/servers";
export const BLOB_DATA_OWNER = "b7e6dc6d-f1e8-4753-8033-0f276bb0955b";

export const lastSegment = (id: string): string => id.slice(id.lastIndexOf("/") + 1);
export const groupIdOf = (id: string): string => id.split("/").slice(0, 5).join("/");

export function findResource(world: World, id = ""): Resource | undefined {
  return world.state.resources[id.toLowerCase()];
}

export function listResources(world: World, type?: string): Resource[] {
  return Object.values(world.state.resources).filter((resource) => !type || sameText(resource.type, type));
}

export function requireGroup(world: World, id: string): Resource {
  const group = groupIdOf(id);
  const missing = `Resource group '${lastSegment(group)}' could not be found.`;
  return findResource(world, group) ?? refuse(404, "ResourceGroupNotFound", missing);
}

export function requireResource(world: World, id: string): Resource {
  requireGroup(world, id);
  return findResource(world, id) ?? refuse(404, "ResourceNotFound", `The Resource '${id}' was not found.`);
}

/** Creates or updates a resource, with the checks and the computed properties of its type. */
export function putResource(world: World, type: string, id: string, properties: Json): Resource {
  if (type !== GROUP && /\/resourceGroups\//i.test(id)) requireGroup(world, id);
  const resource: Resource = { ...structuredClone(properties), id, name: lastSegment(id), type };
  if (resource.location) resource.location = resource.location.toLowerCase().replaceAll(" ", "");
  Object.assign(resource, { provisioningState: "Succeeded" }, COMPUTED[type]?.(world, resource));
  return (world.state.resources[id.toLowerCase()] = resource);
}

/** Deletes a resource and all below it, data included. */
export function deleteResource(world: World, id: string): void {
  for (const [key, resource] of Object.entries(world.state.resources)) {
    if (!`${key}/`.startsWith(`${id.toLowerCase()}/`)) continue;
    delete world.state.resources[key];
    const [account, , , , container] = resource.id.split("/").slice(8);
    if (resource.type === ACCOUNT) delete world.state.storageKeys[account];
    if (resource.type === ACCOUNT || resource.type === CONTAINER) {
      rmSync(storagePath(world, account, container), { recursive: true, force: true });
    }
  }
}

export function hasRole(world: World, identityId: string, role: string, resourceId: string): boolean {
  const principalId = findResource(world, identityId)?.principalId;
  return listResources(world, ROLE_ASSIGNMENT).some(
    (assignment) =>
      assignment.principalId === principalId &&
      sameText(lastSegment(assignment.roleDefinitionId), role) &&
      `${resourceId}/`.toLowerCase().startsWith(`${assignment.scope}/`.toLowerCase()),
  );
}

const COMPUTED: Record<string, (world: World, resource: Resource) => Json> = {
  [ACCOUNT]: (world, { id, name, ...account }) => {
    if (!/^[a-z0-9]{3,24}$/.test(name)) {
      refuse(400, "AccountNameInvalid", `${name} is not a valid storage account name: 3 to 24 of a-z and 0-9.`);
    }
    const existing = findAccount(world, name);
    if (existing && !sameText(existing.id, id)) {
      refuse(409, "StorageAccountAlreadyTaken", `The storage account named ${name} is already taken.`);
    }
    if (existing && Boolean(existing.isHnsEnabled) !== Boolean(account.isHnsEnabled)) {
      refuse(400, "AccountPropertyCannotBeUpdated", "The property 'isHnsEnabled' cannot be updated.");
    }
    if (!existing) rotateKeys(world, name);
    return { primaryEndpoints: endpointsOf(name), primaryLocation: account.location, statusOfPrimary: "available" };
  },
  [CONTAINER]: (world, { id, name }) => {
    requireResource(world, id.split("/").slice(0, 9).join("/"));
    if (!/^(?=.{3,63}$)[a-z0-9]+(-[a-z0-9]+)*$/.test(name)) {
      refuse(400, "InvalidResourceName", `The container name '${name}' is not valid.`);
    }
  },
  [IDENTITY]: (world, { id, name }) => {
    if (!/^[a-z0-9][\w-]{2,127}$/i.test(name)) refuse(400, "BadRequest", `The identity name '${name}' is not valid.`);
    const principalId = findResource(world, id)?.principalId ?? guidOf(`${id} ${++world.state.serial}`);
    return { principalId, clientId: guidOf(principalId), tenantId: TENANT_ID };
  },
  [ROLE_ASSIGNMENT]: (world, { id, name, principalId, principalType, roleDefinitionId, scope }) => {
    if (!/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(name)) {
      refuse(400, "InvalidRoleAssignmentId", `The role assignment ID '${name}' is not valid. It must be a GUID.`);
    }
    if (!/\/providers\/Microsoft\.Authorization\/roleDefinitions\/[0-9a-f-]{36}$/i.test(roleDefinitionId)) {
      refuse(400, "InvalidRoleDefinitionId", `The role definition ID '${roleDefinitionId}' is not valid.`);
    }
    if (/\/resourceGroups\//i.test(scope)) requireResource(world, scope);
    const isIdentity = listResources(world, IDENTITY).some((identity) => identity.principalId === principalId);
    if (isIdentity && principalType !== "ServicePrincipal") {
      refuse(400, "PrincipalNotFound", `Principal ${principalId} of type ${principalType} does not exist.`);
    }
    for (const other of listResources(world, ROLE_ASSIGNMENT)) {
      const sameRole = sameText(lastSegment(other.roleDefinitionId), lastSegment(roleDefinitionId));
      const sameGrant = sameRole && other.principalId === principalId && sameText(other.scope, scope);
      if (sameText(other.id, id) && !sameGrant) {
        refuse(400, "RoleAssignmentUpdateNotPermitted", "The principal, role and scope cannot be updated.");
      }
      if (!sameText(other.id, id) && sameGrant) {
        refuse(409, "RoleAssignmentExists", "The role assignment already exists.");
      }
    }
  },
  [WORKSPACE]: (_, { id }) => ({ customerId: guidOf(id.toLowerCase()) }),
  [SQL_SERVER]: (_, { name }) => ({
    fullyQualifiedDomainName: `${name}.database.windows.net`,
    administratorLoginPassword: undefined,
  }),
};
