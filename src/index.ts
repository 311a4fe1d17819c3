export type { Autoscale, LoadAutoscale, ScheduleAutoscale, ScheduleStep, Weekday, WEEKDAYS } from "./catalog/autoscale";
export type { SparkVersion } from "./catalog/versions";
export type { SparkClusterArgs } from "./component/args";
export { InvalidClusterError } from "./component/checks";
export type { Endpoints } from "./component/endpoints";
export type { ExistingSparkClusterArgs } from "./component/existing/args";
export { ExistingSparkCluster, type ExistingSparkClusterNodes } from "./component/existing/existing-spark-cluster";
export type { SparkClusterNodes } from "./component/nodes";
export { SparkCluster } from "./component/spark-cluster";
export type { ComputeIsolationArgs, EncryptionArgs, EncryptionKeyArgs } from "./component/subjects/encryption";
export type { ClusterLibrariesArgs } from "./component/subjects/libraries";
export type { GatewayArgs, SshArgs } from "./component/subjects/logins";
export type { HeadArgs, ZookeeperArgs } from "./component/subjects/machines";
export type { DatabaseArgs, MetastoresArgs } from "./component/subjects/metastores";
export type { MonitoringArgs } from "./component/subjects/monitoring";
export type { NetworkArgs, PrivateLinkAddressArgs, PrivateLinkConfigurationArgs } from "./component/subjects/network";
export type { ScriptActionArgs, ScriptRole } from "./component/subjects/scripts";
export type { LogLevel, Settings } from "./component/subjects/settings";
export type { AdditionalStorageArgs, StorageArgs, StorageKind } from "./component/subjects/storage";
export type { ClusterRequest, Transform, Transforms } from "./component/subjects/transform";
export type { AcceptedWarning } from "./diagnostics/accept";
export type { Code, CODES } from "./diagnostics/codes";
export type { Fields, Problem, Warning } from "./diagnostics/findings";
export type { AcceptableCode, AcceptedFinding, LibrariesArgs } from "./libraries/args";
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
