/** A rule for a name or a password. `broken` finishes the sentence "it …" for a value that fails it. */
export interface Rule {
  readonly holds: (value: string) => boolean;
  readonly broken: string;
}

function matches(pattern: RegExp, broken: string): Rule {
  return { holds: (value) => pattern.test(value), broken };
}

function length(min: number, max: number): Rule {
  return {
    holds: (value) => value.length >= min && value.length <= max,
    broken: `must have ${min} to ${max} characters`,
  };
}

export const CLUSTER_NAME: readonly Rule[] = [
  length(3, 59),
  matches(/^[a-z0-9-]*$/i, "may hold only letters, digits and hyphens"),
  matches(/^[a-z](.*[a-z0-9])?$/is, "must start with a letter and end with a letter or digit"),
  matches(/^(?!apps$)(?!.*-(ssh|int)$)/is, 'may not be "apps" or end in "-ssh" or "-int", which Azure uses'),
];

export const CLUSTER_NAME_IN_NETWORK: Rule = matches(/^.{0,45}$/s, "may have at most 45 characters in a network");

/** Host names are made from this many characters of the cluster's name. */
export const HOST_PREFIX_LENGTH = 6;

const USER_CHARACTERS = matches(/^[\w-]*$/, "may hold only letters, digits, hyphens and underscores");

export const GATEWAY_USER: readonly Rule[] = [length(2, 20), USER_CHARACTERS];

const RESERVED_USERS = new Set(
  `1 123 a actuser adm admin admin1 admin2 administrator ambari-qa ams aspnet backup console david guest hadoop hbase
  hcat hdfs hive john mapred oozie owner root server spark sql sqoop storm support support_388945a0 sys test test1 test2
  test3 tez user user1 user2 user3 user4 user5 users yarn zookeeper`.split(/\s+/),
);

export const SSH_USER: readonly Rule[] = [
  length(2, 64),
  USER_CHARACTERS,
  { holds: (value) => !RESERVED_USERS.has(value.toLowerCase()), broken: "is reserved on HDInsight's nodes" },
];

const TEN_CHARACTERS = matches(/^.{10}/s, "must have at least 10 characters");
const A_SYMBOL = matches(/[^A-Za-z0-9]/, "must have a symbol");
const MIXED = [
  matches(/\d/, "must have a digit"),
  matches(/[A-Z]/, "must have an upper-case letter"),
  matches(/[a-z]/, "must have a lower-case letter"),
];
const NO_QUOTE = matches(/^[^'"`\\\p{Cc}]*$/u, "may not hold a quote, a backtick, a backslash or a line break");
const NO_DOT = matches(/^[^\].#]*$/, "may not hold ] . #");

/** The rules for a password that all of Microsoft's pages give, and those that only some do. */
export interface PasswordRules {
  readonly certain: readonly Rule[];
  readonly disputed: readonly Rule[];
}

export const GATEWAY_PASSWORD: PasswordRules = {
  certain: [TEN_CHARACTERS, ...MIXED, A_SYMBOL, NO_QUOTE],
  disputed: [NO_DOT],
};

export const SSH_PASSWORD: PasswordRules = {
  certain: [length(6, 72), ...MIXED, NO_QUOTE],
  disputed: [TEN_CHARACTERS, A_SYMBOL, NO_DOT],
};

export const CONTAINER_NAME: readonly Rule[] = [
  length(3, 63),
  matches(/^[a-z0-9]+(-[a-z0-9]+)*$/, "may hold only lower-case letters, digits and single hyphens between them"),
];

export const RESOURCE_GROUP_NAME: readonly Rule[] = [
  length(1, 90),
  matches(/^[\p{L}\p{N}_.()-]*$/u, "may hold only letters, digits and _ . ( ) -, so give the name and not the id"),
];

export const SCRIPT_NAME: readonly Rule[] = [
  length(1, 64),
  matches(
    /^[a-z0-9]([\w. -]*[\w-])?$/i,
    "must start with a letter or digit, and hold only those, - and _, and inside it spaces and dots",
  ),
];

/** Azure documents no limit for a script's name. This is the longest that is known to work. */
export const PROVEN_SCRIPT_NAME_LENGTH = 24;

// Storage accounts take shorter tag names than other resources do, and every child gets the same tags.
export const TAG_NAME: readonly Rule[] = [length(1, 128), matches(/^[^<>%&\\?/]*$/, "may not hold < > % & \\ ? /")];
export const MAX_TAG_LENGTH = 256;
export const MAX_TAGS = 50;

/** While an update runs, the cluster also has the reconciler's journal among its tags. */
export const MAX_USER_TAGS = MAX_TAGS - 2;

// These go into a JDBC URL, where a semicolon or a brace would start something else.
export const SQL_SERVER: readonly Rule[] = [
  matches(/^[a-z0-9-]+(\.[a-z0-9-]+)+(:\d+)?$/i, "must be a full host name, such as example.database.windows.net"),
];
export const SQL_NAME: readonly Rule[] = [matches(/^[^;{}\p{Cc}]+$/u, "may not hold ; { } or a line break")];
