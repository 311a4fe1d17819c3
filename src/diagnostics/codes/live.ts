/** Errors and warnings about changes to a running cluster: what each means, and the way out. */
export const LIVE_CODES = {
  "sign-in-settings":
    "The azure-native settings or `ARM_*` variables for signing in are incomplete or unusable. The message names the one to set.",
  "sign-in-failed":
    "Azure gave no token for the configured credential. Fix the credential, or run `az login` if you use the Azure CLI.",
  "azure-unreachable":
    "Azure Resource Manager did not answer. Check the network and `HTTPS_PROXY`, and run the update again.",
  "azure-refused": "Azure refused a request. The message has Azure's own code and reason.",
  "azure-forbidden":
    "The identity that is signed in may not do this, even after time for a new role to take effect. Give it Contributor on the cluster, or look for the policy that the message names.",
  "operation-failed":
    "Azure accepted an operation and then reported that it failed. Fix the cause that Azure gives, and run the update again.",
  "timed-out":
    "An operation or a restart did not end by its deadline, and may still be running. The next update waits for it and carries on.",
  "change-not-kept":
    "Azure or Ambari accepted a change, but does not show it. Look for a policy, a script or a person that sets the same thing.",
  "cluster-gone": "The cluster was deleted outside Pulumi. `pulumi up --refresh` creates it again.",
  "cluster-failed":
    "Azure has the cluster in an error state, in which it takes no changes. The message gives the command that replaces it.",
  "cluster-outdated":
    "The running cluster was made from other values than the program has, so nothing was written to it. The message gives the command that replaces it.",
  "script-failed":
    "A script action failed on a node. The message has the host, the last output and the paths of the logs; fix the script and run the update again.",
  "script-not-restored":
    "A changed script failed, and its old version could not be persisted again, so a new worker would not run it. The next update that succeeds fixes this.",
  "script-not-undone":
    "Azure would not run a removed script once more to undo it, usually because its link no longer works. Its files stay on today's nodes; new workers do not get them.",
  "gateway-unreachable":
    "Ambari cannot be reached, which is an error if a setting has to be written and a warning otherwise. Run the update from inside the cluster's network, or set `gateway.url`.",
  "gateway-login-refused":
    "The gateway refused the user name and password. Check that `gateway.url` leads to this cluster, and that the login was not changed in Ambari itself.",
  "ambari-refused": "Ambari refused a request. The message has Ambari's own reason.",
  "type-not-on-cluster": "The cluster has no configuration type of that name. The message lists the types that it has.",
  "restart-failed":
    "The settings are written, but a service did not come back. Fix or take out the setting that stops it; the next update restarts it again.",
  "restart-deferred":
    "The settings are written, and services still run with the old ones. Restart them in Ambari, or run an update with restarts no longer deferred.",
  "restart-not-asked":
    "Ambari marked no service as stale after a type was written, so none was restarted for it. If a service keeps the old values, restart it in Ambari.",
  "hosts-skipped":
    "Some hosts still have the old settings: one sends no heartbeat, is in maintenance or decommissioned, or holds the last running server of a pair. Every `pulumi up` tries again until they have caught up.",
  "queue-draining":
    "A queue that was removed still has applications. It is stopped, and an update after they have finished drops it.",
  "shipped-value-unknown":
    "A setting that came with the create request was taken out, and HDInsight's own value for it cannot be known. The message says whether the key was removed or kept. Set the value that a new cluster has.",
  "setting-overridden":
    "A configuration group in Ambari overrides a setting of the program on its hosts. Take the override out there.",
  "record-too-new": "A later version of this package has changed the cluster. Upgrade the package.",
  "record-damaged":
    "The record of what this package has changed on the cluster was edited by hand. The message gives the command that clears it.",
  "journal-left":
    "An update succeeded but could not take its own hidden tags off the cluster. They do no harm, and the next update removes them.",
} as const;
