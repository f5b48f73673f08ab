/** Writes a schema's selections. Each is a constant of its own with no side effect, so a bundler keeps only those in use. */
import * as G from "graphql"
import { resolveScalars, type ScalarMappings } from "../emit/scalars.ts"
import { banner, doc, identifier, key, quote } from "../emit/text.ts"

/** Options of `generateClient`. */
export interface ClientOptions {
  /** A scalar without a mapping is `unknown`, and passes as its JSON; `Upload` takes a file. `ID` can be mapped too. */
  readonly scalars?: ScalarMappings | undefined
}

type Input = G.GraphQLArgument | G.GraphQLInputField

const pure = "/* @__PURE__ */"

const byName = <A extends { readonly name: string }>(items: Iterable<A>): Array<A> =>
  [...items].toSorted((a, b) => (a.name < b.name ? -1 : 1))

/** A computed key has no place in a type. */
const quoteKey = (name: string): string => (name === "__proto__" ? quote(name) : key(name))

/** The JSON of a default value, from wherever the version of graphql and the source of the schema have left it. */
const defaultOf = (input: Input): string | undefined => {
  const literal = input.default?.literal ?? input.astNode?.defaultValue
  return JSON.stringify(literal ? G.valueFromASTUntyped(literal) : (input.default?.value ?? input.defaultValue))
}

class ClientWriter {
  private readonly schema: G.GraphQLSchema
  private readonly scalars: ReadonlyMap<string, string>

  constructor(schema: G.GraphQLSchema, scalars: ReadonlyMap<string, string>) {
    this.schema = schema
    this.scalars = scalars
  }

  /** Whether the runtime has the type, so that nothing is written for it. */
  isBuiltIn(type: G.GraphQLNamedType): boolean {
    return G.isSpecifiedScalarType(type) && !this.scalars.has(type.name)
  }

  /** A scalar, an enum or an input object: its type, and how it travels. */
  value(type: G.GraphQLNamedType): string {
    const declare = (definition: string, kind: string, codec: string): string =>
      `${doc(type)}export type ${this.typeOf(type)} = ${definition}\nexport const ${this.codecOf(type)}: $.${kind} = ${codec}\n`
    if (G.isEnumType(type)) {
      const values = type.getValues().map(({ name }) => quote(name))
      return declare(values.join(" | ") || "never", "Enum", `{ values: [${values.join(", ")}] }`)
    }
    if (G.isInputObjectType(type)) {
      const fields = Object.values(type.getFields())
      const codec = `{ fields: () => (${this.signature(fields)}) }`
      if (!type.isOneOf) return declare(this.members(fields), "InputObject", codec)
      // An interface, since an alias cannot pass itself to another.
      const shape = `$oneOf$${type.name}`
      return `interface ${shape} ${this.choices(fields)}\n${declare(`$.OneOf<${shape}>`, "InputObject", codec)}`
    }
    const mapped = this.scalars.get(type.name)
    if (mapped) return declare(`typeof ${mapped}.Type`, "Scalar", `{ schema: () => ${mapped} }`)
    return this.isUpload(type) ? declare("$.Upload", "BuiltIn", "$.Upload") : declare("unknown", "Scalar", "{}")
  }

  /** An object, an interface or a union: its selections, one by one and then as a group. */
  composite(type: G.GraphQLCompositeType): string {
    const fields = G.isUnionType(type) ? [] : Object.values(type.getFields())
    // A union or an interface may gain members.
    const typename = G.isObjectType(type) ? quote(type.name) : "string"
    const entries = [
      ...fields.map((field) => ({ name: field.name, comment: field, definition: this.field(type, field) })),
      ...(G.isAbstractType(type) ? this.matchers(type) : []),
      {
        name: "$typename",
        comment: {},
        definition: `$.Selection<${this.origin(type)}, ${typename}> = ${pure} $.typename()`
      }
    ]
    const name = identifier(type.name)
    return [
      ...entries.map((entry) => `${doc(entry.comment)}export const ${type.name}$${entry.name}: ${entry.definition}\n`),
      `${doc(type)}export const ${name} = {\n`,
      ...entries.map((entry) => `${doc(entry.comment, "  ")}  ${key(entry.name)}: ${type.name}$${entry.name},\n`),
      "} as const\n",
      `export type ${name} = ${this.origin(type)}\n`
    ].join("")
  }

  directive(directive: G.GraphQLDirective): string {
    const { name, args } = directive
    const type = `$.DirectiveOf<${args.length > 0 ? this.members(args) : "{}"}>`
    return `${doc(directive)}export const $directive$${name}: ${type} = ${pure} $.directive(${quote(name)}, () => (${this.signature(args)}))\n`
  }

  /** A scalar that a field gives is no file, whatever its name. */
  private isUpload(type: G.GraphQLNamedType): boolean {
    const givesIt = (other: G.GraphQLNamedType): boolean =>
      G.isObjectType(other) && Object.values(other.getFields()).some((field) => G.getNamedType(field.type) === type)
    return type.name === "Upload" && !Object.values(this.schema.getTypeMap()).some(givesIt)
  }

  private typeOf(type: G.GraphQLNamedType): string {
    if (!this.isBuiltIn(type)) return identifier(type.name)
    return type.name === "Boolean" ? "boolean" : type.name === "Int" || type.name === "Float" ? "number" : "string"
  }

  private codecOf(type: G.GraphQLNamedType): string {
    return this.isBuiltIn(type) ? `$.${type.name}` : `$codec$${type.name}`
  }

  private inputType(type: G.GraphQLInputType, isNullable = true): string {
    if (G.isNonNullType(type)) return this.inputType(type.ofType, false)
    const text = G.isListType(type) ? `$.List<${this.inputType(type.ofType)}>` : this.typeOf(type)
    return isNullable ? `${text} | null` : text
  }

  private members(inputs: ReadonlyArray<Input>): string {
    const member = (input: Input): string => {
      const isRequired = G.isNonNullType(input.type) && input.default === undefined && input.defaultValue === undefined
      const type = isRequired ? `: ${this.inputType(input.type)}` : `?: ${this.inputType(input.type)} | undefined`
      return `${doc(input, "  ")}  readonly ${quoteKey(input.name)}${type}\n`
    }
    return `{\n${inputs.map(member).join("")}}`
  }

  private choices(fields: ReadonlyArray<Input>): string {
    const choice = (field: Input): string =>
      `${doc(field, "  ")}  readonly ${quoteKey(field.name)}: ${this.inputType(field.type, false)}\n`
    return `{\n${fields.map(choice).join("")}}`
  }

  private signature(inputs: ReadonlyArray<Input>): string {
    const entry = (input: Input): string => {
      const json = G.isNonNullType(input.type) ? defaultOf(input) : undefined
      const rest = json === undefined ? "" : `, default: ${quote(json)}`
      return `${key(input.name)}: { type: ${quote(String(input.type))}, named: ${this.codecOf(G.getNamedType(input.type))}${rest} }`
    }
    return `{ ${inputs.map(entry).join(", ")} }`
  }

  private origin(type: G.GraphQLCompositeType): string {
    const root = Object.values(G.OperationTypeNode).find((operation) => this.schema.getRootType(operation) === type)
    return quote(root === undefined ? type.name : `[${root}]`)
  }

  private field(parent: G.GraphQLCompositeType, { name, type, args }: G.GraphQLField): string {
    const named = G.getNamedType(type)
    const head = `${quote(name)}, ${quote(String(type))}`
    const [argumentsType, argumentsValue] =
      args.length > 0 ? [`, ${this.members(args)}`, `, () => (${this.signature(args)})`] : ["", ""]
    const origin = this.origin(parent)
    if (G.isCompositeType(named)) {
      const kind = args.length > 0 ? "ObjectFieldWith" : "ObjectField"
      return `$.${kind}<${origin}, ${quote(String(type))}, ${this.origin(named)}${argumentsType}> = ${pure} $.objectField(${head}${argumentsValue})`
    }
    const result = `$.Wrapped<${quote(String(type))}, ${this.typeOf(named)}${G.isEnumType(named) ? " | $.Unknown" : ""}>`
    const [kind, make] = args.length > 0 ? ["LeafFieldWith", "leafFieldWith"] : ["Selection", "leafField"]
    return `$.${kind}<${origin}, ${result}${argumentsType}> = ${pure} $.${make}(${head}, () => ${this.codecOf(named)}${argumentsValue})`
  }

  private matchers(type: G.GraphQLAbstractType) {
    const possible = byName(this.schema.getPossibleTypes(type))
    const shared = byName(new Set(possible.flatMap((object) => object.getInterfaces())))
    const cases = (types: ReadonlyArray<G.GraphQLCompositeType>): string =>
      `{ ${types.map((found) => `${quoteKey(found.name)}: ${this.origin(found)}`).join("; ")} }`
    const implementers = shared.map((found) => {
      const names = possible.filter((object) => object.getInterfaces().includes(found)).map(({ name }) => quote(name))
      return `${key(found.name)}: [${names.join(", ")}]`
    })
    return [
      {
        name: "$on",
        comment: { description: "A selection for each member. One that the server adds later gives an `Unknown`." },
        definition: `$.MatchAll<${this.origin(type)}, ${cases(possible)}> = ${pure} $.matchAll()`
      },
      {
        name: "$onSome",
        comment: {
          description: "Selections for some members, or for interfaces of theirs. Any other gives `undefined`."
        },
        definition: `$.MatchSome<${this.origin(type)}, ${cases([...possible, ...shared])}> = ${pure} $.matchSome({ ${implementers.join(", ")} })`
      }
    ]
  }
}

/** The client has its own forms of `@include`, `@skip` and `@defer`, and does not read a list in parts. */
const isUsable = (directive: G.GraphQLDirective): boolean =>
  !["include", "skip", "defer", "stream"].includes(directive.name) &&
  directive.locations.some((location) => ["FIELD", "QUERY", "MUTATION", "SUBSCRIPTION"].includes(location))

/** The source of a module of typed selections, for `@sycorax/graphql-client`. It throws a `GenerationError` for a bad option. */
export const generateClient = (schema: G.GraphQLSchema, options: ClientOptions = {}): string => {
  const scalars = { ...options.scalars }
  // An ID is a string in every response.
  if (scalars.ID === "number") scalars.ID = "effect#Schema.FiniteFromString"
  const { imports, schemas } = resolveScalars(schema, scalars)
  const writer = new ClientWriter(schema, schemas)
  const types = byName(Object.values(schema.getTypeMap())).filter(
    (type) => !G.isIntrospectionType(type) && !writer.isBuiltIn(type)
  )
  return [
    `${banner}${['import * as $ from "@sycorax/graphql-client/generated"', ...imports].join("\n")}\n`,
    ...types.map((type) => (G.isCompositeType(type) ? writer.composite(type) : writer.value(type))),
    ...byName(schema.getDirectives())
      .filter(isUsable)
      .map((directive) => writer.directive(directive))
  ].join("\n")
}
