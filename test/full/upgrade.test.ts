import { describe, test } from "vitest";
import { CASES, upgrade } from "../system/upgrade/paths";

describe.concurrent("a stack that a release deployed", () => {
  test.for(CASES.filter(({ isQuick }) => !isQuick).map((each) => [each.fixture, each.path, each] as const))(
    "%s %s",
    ([, , each], context) => upgrade(each, context),
  );
});
