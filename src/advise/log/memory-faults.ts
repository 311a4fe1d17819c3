import type { MemoryFault } from "./model";

/** The words of Spark, YARN and the JVM. The first that matches decides. */
const FAULTS: readonly (readonly [RegExp, MemoryFault])[] = [
  [/Not enough memory to build and broadcast/, "driver"],
  [/killed by YARN for exceeding|beyond the '?physical'? memory|beyond physical memory limits|OOMKilled/i, "container"],
  [
    /OutOfMemoryError(: |\n)(Direct buffer memory|Cannot reserve \d+ bytes of direct)|OutOfDirectMemoryError/,
    "container",
  ],
  [
    /OutOfMemoryError(?!(: |\n)(unable to create|Metaspace))|(exit (code|status)|exited with code)(:| is)? 52\b/i,
    "heap",
  ],
  [/\bMemoryError\b|(exit (code|status)|exited with code)(:| is)? 137\b/i, "container"],
  // On YARN, Spark starts the JVM with -XX:OnOutOfMemoryError='kill %p', so it may die before it can say why.
  [/Exit status: 143\b/, "killed"],
];

/** What a reason for a failure says about memory, if anything. */
export function memoryFaultOf(reason: string): MemoryFault | undefined {
  // YARN quotes the command line of a container that died, and that has the words of a fault in it.
  const said = reason.slice(0, 65_536).replaceAll("OnOutOfMemoryError", "");
  return FAULTS.find(([pattern]) => pattern.test(said))?.[1];
}
