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

// Microsoft's pages disagree on which symbols a user name may hold. This is what all of them allow.
const USER_CHARACTERS = matches(/^\w*$/, "may hold only letters, digits and underscores");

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

export const PASSWORD: readonly Rule[] = [
  matches(/^.{10}/s, "must have at least 10 characters"),
  matches(/\d/, "must have a digit"),
  matches(/[A-Z]/, "must have an upper-case letter"),
  matches(/[a-z]/, "must have a lower-case letter"),
  matches(/[^A-Za-z0-9]/, "must have a symbol"),
  matches(/^[^'"`\\\p{Cc}]*$/u, "may not hold a quote, a backtick, a backslash or a line break"),
];

/** Some of Microsoft's pages bar these in a password, and others do not. */
export const DISPUTED_PASSWORD_SYMBOLS = /[\].#]/;

export const SSH_PASSWORD: readonly Rule[] = [...PASSWORD, matches(/^.{0,72}$/s, "may have at most 72 characters")];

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
  matches(/^[a-z0-9][\w-]*$/i, "must start with a letter or digit and hold only those, hyphens and underscores"),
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
