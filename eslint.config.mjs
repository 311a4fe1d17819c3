import js from "@eslint/js";
import tseslint from "typescript-eslint";

/** Imports run one way: each folder of `src`, with the folders that it may import. */
const LAYERS = {
  common: [],
  diagnostics: ["common"],
  text: ["common", "diagnostics"],
  catalog: [],
  "ambari-config": ["common"],
  plan: ["common", "diagnostics", "text", "catalog", "ambari-config"],
  advise: ["common", "diagnostics", "catalog", "plan"],
  libraries: ["common", "diagnostics", "text", "catalog"],
  live: ["common", "diagnostics", "catalog", "ambari-config"],
  dynamic: ["common", "diagnostics", "catalog", "ambari-config", "live"],
  component: ["common", "diagnostics", "text", "catalog", "ambari-config", "plan", "libraries", "live", "dynamic"],
  plugin: ["common", "diagnostics", "dynamic", "component"],
  inspect: ["common", "diagnostics", "text", "catalog", "ambari-config", "plan", "live"],
  cli: [
    "common",
    "diagnostics",
    "text",
    "catalog",
    "ambari-config",
    "plan",
    "advise",
    "inspect",
    "libraries",
    "dynamic",
  ],
};

/** The packages that only some layers may load, so that the others stay quick to start. */
const OWNED_PACKAGES = { "@pulumi/": ["component", "dynamic", "plugin"], "@azure/": ["live"] };

/** Bans a module however it is loaded: by `import`, `export from`, `import()` or `require`. */
function ban(pattern, message) {
  const value = `value=/${pattern.replaceAll("/", "\\x2f")}/`;
  const selector = [
    `:matches(ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression)[source.${value}]`,
    `CallExpression[callee.name="require"][arguments.0.${value}]`,
  ].join(", ");
  return { selector, message };
}

function layerRules([layer, allowed]) {
  const others = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  const bans = [
    ban(`^(\\.\\./)+(${others.join("|")})(/|$)`, `src/${layer} may import: ${allowed.join(", ") || "no other layer"}.`),
    ban("^@pulumi/azure-native$", "Import azure-native by module: its root is slow to load."),
    ...Object.entries(OWNED_PACKAGES)
      .filter(([, owners]) => !owners.includes(layer))
      .map(([scope, owners]) => ban(`^${scope}`, `${scope} packages belong in: ${owners.join(", ")}.`)),
  ];
  return { files: [`src/${layer}/**`], rules: { "no-restricted-syntax": ["error", ...bans] } };
}

export default tseslint.config(
  { ignores: ["**/dist/", "**/fixtures/", "**/.hdinsight-spark/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      // The compiler and Node report an undefined name; this rule would need a list of Node's globals.
      "no-undef": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  { files: ["plugin/index.js"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  ...Object.entries(LAYERS).map(layerRules),
  {
    files: ["test/sandbox/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        ban("(^|/)(src|dist)(/|$)|^pulumi-hdinsight-spark", "The stand-in for Azure shares no code with the library."),
      ],
    },
  },
);
