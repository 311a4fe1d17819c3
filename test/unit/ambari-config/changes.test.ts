import { describe, expect, test } from "vitest";
import { serviceName } from "../../../src/ambari-config/services";
import { impactOfEdit } from "../../../src/ambari-config/changes";
import { restartsOf } from "../../../src/ambari-config/impact";
import { checkTypes, findType } from "../../../src/live/ambari/type-names";
import { redact } from "../../../src/live/redact";

const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";
const before = { settings: { "spark2-defaults": { a: "1" }, "jupyter-site": { b: "2" } }, additions: {} };
const withSettings = (settings) => ({ ...before, settings: { ...before.settings, ...settings } });

describe("the services that an edit restarts", () => {
  test.each([
    ["no edit", before, []],
    ["an empty type", withSettings({ "yarn-site": {} }), []],
    ["a changed value", withSettings({ "spark2-defaults": { a: "2" } }), ["Spark", "Livy"]],
    ["a removed key", withSettings({ "jupyter-site": {} }), ["Jupyter"]],
    ["an unknown value", withSettings({ "jupyter-site": { b: UNKNOWN } }), ["Jupyter"]],
    ["an unknown map", withSettings({ "capacity-scheduler": UNKNOWN }), ["YARN"]],
    ["unknown settings", { ...before, settings: UNKNOWN }, ["Spark", "Livy", "Jupyter"]],
    ["an addition", { ...before, additions: { "yarn-env": { content: "x" } } }, ["YARN"]],
    ["a service that the catalogue lacks", withSettings({ "kafka-broker": { a: "1" } }), ["KAFKA"]],
    ["a service that has no server", withSettings({ "tez-env": { a: "1" } }), []],
    ["a key that applications read", withSettings({ "spark2-defaults": { a: "1", "spark.sql.x": "1" } }), []],
  ])("%s", (_name, after, services) => expect(restartsOf(impactOfEdit(before, after))).toEqual(services));

  test("a service has one name in every stack", () => {
    expect([serviceName("SPARK2"), serviceName("SPARK3"), serviceName("MAPREDUCE2")]).toEqual([
      "Spark",
      "Spark",
      "MapReduce",
    ]);
    expect(serviceName("SPARK2", "LIVY2_SERVER")).toBe("Livy");
  });
});

describe("the cluster's name for a type", () => {
  test.each([
    ["spark2-defaults", ["spark2-defaults"], "spark2-defaults"],
    ["spark2-defaults", ["spark2-defaults", "spark3-defaults"], "spark3-defaults"],
    ["livy2-conf", ["livy3-conf"], "livy3-conf"],
    ["spark2-log4j-properties", ["spark3-log4j-properties", "spark3-log4j2-properties"], "spark3-log4j2-properties"],
    ["yarn-site", ["yarn-env"], undefined],
  ])("%s among %j", (type, present, name) => expect(findType(type, present)).toBe(name));

  test("a type that is not there is refused with those that are", () => {
    expect(() =>
      checkTypes({ settings: { "yarn-sight": { a: "1" } }, additions: {} }, ["yarn-site", "core-site"]),
    ).toThrow('no configuration type "yarn-sight". Did you mean "yarn-site"? It has: core-site, yarn-site.');
  });
});

test.each([
  ["cannot fetch https://a.example/s.sh?sv=1&sig=abc%3D now", "cannot fetch https://a.example/s.sh?[hidden] now"],
  ["query sp=r&sig=abc%3D&x=1", "query sp=r&sig=[hidden]&x=1"],
  ["token eyJhbGci.eyJzdWIi.c2ln", "token [hidden]"],
  ['{"password":"pa\\"ss$&"} and pa"ss$&', '{"password":"[hidden]"} and [hidden]'],
])("redacts %s", (text, shown) => expect(redact(text, ['pa"ss$&', ""])).toBe(shown));
