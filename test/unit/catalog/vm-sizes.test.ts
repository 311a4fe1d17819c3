import { expect, it } from "vitest";
import { canonicalVmSize, findVmSize, VM_SIZES } from "../../../src/catalog/vm-sizes";

it("finds every size in every spelling", () => {
  for (const size of VM_SIZES) {
    const short = size.name.replace("Standard_", "");
    const spellings = [
      size.name,
      size.name.toUpperCase(),
      short.toLowerCase(),
      short.replace("_", ""),
      ` ${short.replace("_", " ")}`,
    ];
    expect(spellings.map(findVmSize)).toEqual(spellings.map(() => size));
  }
});

it("gives one spelling to a size that it lacks", () => {
  expect(new Set(["e8adsv6", "STANDARD_E8ADS_V6", "E8ads v6"].map(canonicalVmSize))).toEqual(
    new Set(["Standard_E8ads_v6"]),
  );
  expect(new Set(["NC24ads_A100_v4", "nc24ads a100v4"].map(canonicalVmSize))).toEqual(
    new Set(["Standard_NC24ads_a100_v4"]),
  );
});

it("names successors that can take the same roles and load", () => {
  const withdrawn = VM_SIZES.filter((size) => size.successor !== undefined);
  expect(withdrawn).toHaveLength(9);
  for (const size of withdrawn) {
    const successor = findVmSize(size.successor);
    expect(successor.roles).toEqual(expect.arrayContaining([...size.roles]));
    expect(successor.cores >= size.cores && successor.memoryGiB >= size.memoryGiB).toBe(true);
  }
});
