import type { Language } from "./language";
import { fromStruct } from "./rpc";

/** Runs a program that is already compiled: the project's `binary` option. */
export const go: Language = {
  program: (request, { engineAddress }) => ({
    command: [fromStruct(request.getInfo().getOptions()).binary],
    env: {
      PULUMI_MONITOR: request.getMonitorAddress(),
      PULUMI_ENGINE: engineAddress,
      PULUMI_ORGANIZATION: request.getOrganization(),
      PULUMI_PROJECT: request.getProject(),
      PULUMI_ROOT_DIRECTORY: request.getInfo().getRootDirectory(),
      PULUMI_STACK: request.getStack(),
      PULUMI_DRY_RUN: String(request.getDryrun()),
      PULUMI_PARALLEL: String(request.getParallel()),
    },
  }),
};
