import ts from "typescript";
import { alternatives, isPublic, mayBeAbsent, Source } from "./source";
import { ANY, capitalized, described, type ObjectSpec, PACKAGE, type PropertySpec, token, Types } from "./types";

interface Manifest {
  version: string;
  description: string;
  keywords: string[];
  license: string;
}

/** The Pulumi schema of every component that the library exports. */
export function packageSchema({ version, description, keywords, license }: Manifest, source = new Source()) {
  const types = new Types(source);
  // A type that two components share is named after the first, so the shortest name goes first.
  const components = source
    .components()
    .sort((a, b) => a.name.length - b.name.length)
    .map((symbol) => new Component(source, types, symbol));
  // Arguments first: a type that is also an output must say which of its parts are plain.
  const inputs = components.map((component) => component.inputs());
  const functions = Object.fromEntries(components.flatMap((component) => component.methods()));
  const resources = components.map((component, index) => [token(component.name), component.resource(inputs[index])]);
  return {
    name: PACKAGE,
    // Without one, a package from git is named after the repository's owner.
    namespace: "pulumi",
    version,
    displayName: "Spark on Azure HDInsight",
    description,
    keywords,
    license,
    language: {
      python: { respectSchemaVersion: true, inputTypes: "classes-and-dicts", pyproject: { enabled: true } },
      go: { respectSchemaVersion: true, importBasePath: `example.com/pulumi-${PACKAGE}/sdk/go/hdinsightspark` },
      csharp: { respectSchemaVersion: true, namespaces: { [PACKAGE]: "HDInsightSpark" } },
    },
    resources: Object.fromEntries(resources),
    functions,
    types: Object.fromEntries(Object.entries(types.named).sort(([a], [b]) => (a < b ? -1 : 1))),
  };
}

/** `transform` holds callbacks and `nodes` holds resources. `src/plugin` serves the data that stands for them. */
class Component {
  readonly name: string;
  private readonly members: ts.Symbol[];

  constructor(
    private readonly source: Source,
    private readonly types: Types,
    private readonly symbol: ts.Symbol,
  ) {
    this.name = symbol.name;
    this.members = source.checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isPublic);
  }

  inputs(): ObjectSpec {
    const [, parameter] = this.source.typeOf(this.symbol).getConstructSignatures()[0].parameters;
    const args = alternatives(this.source.typeOf(parameter));
    const spec = this.types.object(args, { name: this.name, plain: true }, ({ name }) => name === "transform");
    const transform = args[0].getProperty("transform");
    if (transform) spec.properties.overrides = this.overrides(transform);
    for (const name of spec.required ?? []) this.types.dropDefaults(spec.properties[name]);
    return spec;
  }

  resource(inputs: ObjectSpec): object {
    const outputs: ObjectSpec = { properties: {}, required: [] };
    for (const member of this.members) {
      const value = this.source.inside("output", this.source.typeOf(member));
      if (value) {
        const type = this.types.type(alternatives(value), { name: this.name + capitalized(member.name), plain: false });
        outputs.properties[member.name] = described(member.name, type, this.source.hoverText(member));
        if (!mayBeAbsent(value)) outputs.required!.push(member.name);
      } else if (member.name === "nodes") {
        Object.assign(outputs.properties, this.childResourceIds(member));
      } else if (!isMethod(member)) {
        throw new Error(`${this.name}.${member.name} is public, so it must be an Output or a method.`);
      }
    }
    const methods = this.members.filter(isMethod).map(({ name }) => [name, token(`${this.name}/${name}`)]);
    return {
      isComponent: true,
      description: this.source.hoverText(this.symbol).text,
      inputProperties: inputs.properties,
      requiredInputs: inputs.required,
      ...outputs,
      methods: Object.fromEntries(methods),
    };
  }

  /** A method takes one object and returns one. Their fields are the function's inputs and outputs. */
  methods(): [string, object][] {
    return this.members.filter(isMethod).map((method) => {
      const [signature] = this.source.typeOf(method).getCallSignatures();
      const name = this.name + capitalized(method.name);
      const parameters = signature.parameters.flatMap((parameter) => alternatives(this.source.typeOf(parameter)));
      const { properties, required = [] } = this.types.object(parameters, { name, plain: true });
      const spec = {
        description: this.source.hoverText(method).text,
        inputs: {
          properties: { __self__: { $ref: `#/resources/${token(this.name)}` }, ...properties },
          required: ["__self__", ...required],
        },
        outputs: this.types.object([signature.getReturnType()], { name, plain: false }),
      };
      return [token(`${this.name}/${method.name}`), spec];
    });
  }

  private overrides(transform: ts.Symbol): PropertySpec {
    const [callbacks] = alternatives(this.source.typeOf(transform));
    const patch = { type: "object", additionalProperties: ANY, plain: true } as const;
    const children = callbacks
      .getProperties()
      .map((child) => [child.name, described(child.name, patch, this.source.hoverText(child))]);
    return {
      ...this.types.add(`${this.name}Overrides`, { properties: Object.fromEntries(children) }),
      plain: true,
      description:
        "Values to merge into a child's arguments before it is declared, under azure-native's own names, such as " +
        "`accessTier`. Maps are merged key by key. A map in place of a list changes the items that have those names.",
    };
  }

  private childResourceIds(nodes: ts.Symbol): ObjectSpec["properties"] {
    const children = this.source
      .typeOf(nodes)
      .getProperties()
      // It is no resource in Azure.
      .filter(({ name }) => name !== "reconciler")
      .map((child) => {
        const isList = this.source.checker.isArrayType(this.source.typeOf(child));
        const type = isList ? { type: "array", items: { type: "string" } } : { type: "string" };
        return [child.name, described(child.name, type, this.source.hoverText(child))];
      });
    if (children.length === 0) return {};
    const type = this.types.add(`${this.name}ChildResourceIds`, { properties: Object.fromEntries(children) });
    const description = "The Azure resource id of each child. One that the arguments do not call for is absent.";
    return { childResourceIds: { ...type, description } };
  }
}

const isMethod = ({ flags }: ts.Symbol) => Boolean(flags & ts.SymbolFlags.Method);
