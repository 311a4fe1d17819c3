/**
 * The logic of the component's dynamic resources. Pulumi's state holds only a stub that loads this module by the
 * package's name, so these exports and their signatures are as fixed as the state itself.
 */
export { anchor } from "./anchor";
export { grants } from "./grants";
export { guard } from "./guard";
export { monitorAgent } from "./monitor-agent";
export { reconciler } from "./reconciler";
export { takeover } from "./takeover";
