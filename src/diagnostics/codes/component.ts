/** Errors and warnings about the cluster's arguments: what each means, and the way out. */
export const COMPONENT_CODES = {
  "invalid-name": "A name or key breaks one of Azure's rules, or is used twice. The message gives the rule.",
  "invalid-password": "A password breaks one of Azure's rules. The message gives the rule, never the password.",
  "password-disputed": "Microsoft's pages disagree on whether Azure takes this password. Another one avoids the risk.",
  "username-disputed": "Microsoft's pages disagree on whether Azure takes a hyphen in a user name.",
  "invalid-ssh-key": "An SSH key is not the one-line text of a `.pub` file.",
  "ssh-key-unproven": "HDInsight is only known to take RSA keys. `ssh-keygen -t rsa -b 4096` makes one.",
  "invalid-resource-id": "An id is not that of the kind of resource that the argument takes. Pass the resource's `id`.",
  "too-many-tags":
    "Azure allows 50 tags on the cluster, and an update needs room among them for its journal. Take some off, or add new ones over several updates.",
  "head-too-small": "More than 32 workers, also as an autoscale maximum, need heads with 8 cores and 14 GiB.",
  "no-encryption-at-host": "A node's size has no encryption at host. `hdinsight-spark sizes` lists those that do.",
  "private-link-needs-outbound": 'Private link works only with `network.connection: "outbound"`, its default.',
  "zone-needs-more": "A cluster in a zone needs a subnet and external Hive, Oozie and Ambari databases.",
  "shared-container": "Two clusters have the same default container, and would overwrite each other's files.",
  "shared-name-prefix": "Two clusters in one network have names that start with the same six characters.",
  "ambari-database-used":
    "Ambari's database must be empty and serve one cluster. A replacement needs a new one, named in the same update.",
  "ambari-password-rotated": "Ambari's database password must also be changed on the heads. The message says how.",
  "monitoring-without-rule": "The Azure Monitor agent is on, but no data collection rule tells it what to gather.",
  "gen1-retired": "Data Lake Storage Gen1 no longer exists. Use Gen2.",
  "storage-kind": "An account is not of the stated kind, or a Gen2 account is added to a cluster on Blob storage.",
  "storage-region": "The default account must be in the cluster's region.",
  "storage-not-found": "An account does not exist in the cluster's subscription.",
  "storage-not-attached": "A library is in an account that the nodes cannot read. Add it to `storage.additional`.",
  "storage-shared-key":
    "An account has shared keys off, and one is needed. For uploads, set `storage.separateStaging`; for the cluster, use an identity.",
  "storage-sas-policy":
    "An account's SAS expiration policy blocks the signed link of a script. Set `storage.separateStaging`, whose account needs no link.",
  "storage-firewall":
    "An account has a firewall. The cluster needs a subnet that it allows, and uploads need `storage.separateStaging`.",
  "storage-key-rotated":
    "The running cluster still has an account's old key. The message says how to give it the new one.",
  "data-at-risk":
    "With `storage.deleteOnDestroy`, this edit would delete the storage account. Deploy with the flag off first.",
  "unsafe-value":
    "A value holds a line break, a template mark or a character outside ASCII, and the file that it goes into cannot escape them.",
  "setting-owned": "Another argument sets this key or type. The message names it.",
  "unknown-type":
    "An Ambari configuration type is misspelt (an error) or not known to this library (a warning). Ambari's Configs page lists the cluster's.",
  "script-unreachable": "Azure cannot fetch a script from this address. Give the file as `path`.",
  "script-link-lapses":
    "A script's signed link expires, and Azure needs it for every new worker. Give the file as `path`.",
  "script-name-long": "A script's name is longer than any that is known to work on Azure.",
  "script-parameters-visible":
    "A script's parameters hold a secret. Put it in private storage and read it on the node.",
  "cluster-replaced":
    "The update deletes the cluster and creates a new one. The message names the fields that cause it.",
  "cluster-retained":
    "A cluster with `retainOnDelete` cannot be replaced under its own name. Deploy without the option first.",
  "quota-exceeded":
    "The region lacks HDInsight cores for the new cluster (an error) or for its autoscale maximum (a warning). Ask Azure for more quota.",
  "name-taken": "Another cluster in Azure has this name, or had it until a moment ago. The message says what to do.",
  "not-in-region": "HDInsight does not offer this size or version in the cluster's region.",
  "create-unchecked":
    "Azure did not answer a question about quota, name, sizes or version, so a problem there shows only when the cluster is created.",
  "transform-ignored":
    "A transform would have no effect, or the reconciler would undo it. The message names the argument to use.",
  "services-restart":
    'The update restarts servers, and the message says what that ends. `restart: "deferred"` puts it off.',
  "clients-updated":
    "The update changes what new applications get. Running jobs and open notebooks keep their old settings.",
  "pulumi-too-old": "The Pulumi CLI lacks options that the component rests on. Upgrade it.",
  "state-too-new": "A later release wrote this stack's state. Upgrade the package.",
} as const;
