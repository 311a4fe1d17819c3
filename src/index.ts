export type { Autoscale, LoadAutoscale, ScheduleAutoscale, ScheduleStep, Weekday, WEEKDAYS } from "./catalog/autoscale";
export type { SparkVersion } from "./catalog/versions";
export type {
  ClusterLibrariesArgs,
  GatewayArgs,
  HeadArgs,
  LogLevel,
  Settings,
  SparkClusterArgs,
  SshArgs,
  ZookeeperArgs,
} from "./component/args/cluster";
export type {
  ComputeIsolationArgs,
  DatabaseArgs,
  EncryptionArgs,
  EncryptionKeyArgs,
  MetastoresArgs,
  MonitoringArgs,
} from "./component/args/integrations";
export type { NetworkArgs, PrivateLinkAddressArgs, PrivateLinkConfigurationArgs } from "./component/args/network";
export type { ScriptActionArgs, ScriptRole } from "./component/args/scripts";
export type { AdditionalStorageArgs, StorageArgs, StorageKind } from "./component/args/storage";
export type { ClusterRequest, Transform, Transforms } from "./component/args/transform";
export { InvalidClusterError } from "./component/checks/checks";
export type { Endpoints } from "./component/endpoints";
export type { SparkClusterNodes } from "./component/nodes";
export { SparkCluster } from "./component/spark-cluster";
export type { Code, CODES } from "./diagnostics/codes";
export type { Fields, Problem, Warning } from "./diagnostics/findings";
export type { AcceptedFinding, LibrariesArgs } from "./libraries/args";
export type {
  Container,
  JobOverrides,
  LivyBody,
  Origin,
  PlannedQueue,
  Profile,
  QueueArgs,
  Reasoned,
  SettingValue,
  SparkJob,
  SparkPlan,
  Strategy,
  WorkersArgs,
  WorkloadArgs,
} from "./plan";
