/** An offset, alone or after UTC, GMT or UT. Spark adds the zero that "+8:00" lacks. */
const OFFSET = /^(Z|(UTC?|GMT)|(UTC?|GMT)?[+-](0?\d|1[0-8])(:[0-5]?\d(:[0-5]\d)?|[0-5]\d([0-5]\d)?)?)$/;

/** Java's `ZoneId.SHORT_IDS`, which Spark allows. */
const SHORT_IDS =
  "ACT AET AGT ART AST BET BST CAT CNT CST CTT EAT ECT EST HST IET IST JST MIT MST NET NST PLT PNT PRT PST SST VST";

/** Whether Java knows a time zone. Node has the same database of names, but takes them in any letter case. */
export function isTimeZone(text: string): boolean {
  if (OFFSET.test(text) || SHORT_IDS.split(" ").includes(text)) return true;
  if (!/^[A-Z]/.test(text)) return false;
  try {
    const { timeZone } = new Intl.DateTimeFormat("en", { timeZone: text }).resolvedOptions();
    return timeZone === text || timeZone.toLowerCase() !== text.toLowerCase();
  } catch {
    return false;
  }
}
