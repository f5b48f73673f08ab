/** Writes a schema's selections. Each is a constant of its own with no side effect, so a bundler keeps only those in use. */
import * as G from "graphql"
import { resolveScalars, type ScalarMappings } from "../emit/scalars.ts"
import { banner, doc, identifier, key, quote } from "../emit/text.ts"

/** Options of `generateClient`. */
export interface ClientOptions {
  /** A scalar without a mapping is `unknown`, and passes as its JSON. */
  readonly scalars?: ScalarMappings | undefined
}

type Input = G.GraphQLArgument | G.GraphQLInputField

const pure = "/* @__PURE__ */"

const byName = <A extends { readonly name: string }>(items: Iterable<A>): Array<A> =>
  [...items].toSorted((a, b) => (a.name < b.name ? -1 : 1))

const typeOf = (type: G.GraphQLNamedType): string => {
  if (!G.isSpecifiedScalarType(type)) return identifier(type.name)
  return type.name === "Boolean" ? "boolean" : type.name === "Int" || type.name === "Float" ? "number" : "string"
}

const codecOf = (type: G.GraphQLNamedType): string =>
  G.isSpecifiedScalarType(type) ? `$.${type.name}` : `$codec$${type.name}`

const inputType = (type: G.GraphQLInputType, isNullable = true): string => {
  if (G.isNonNullType(type)) return inputType(type.ofType, false)
  const text = G.isListType(type) ? `$.List<${inputType(type.ofType)}>` : typeOf(type)
  return isNullable ? `${text} | null` : text
}

const member = (input: Input): string => {
  const isRequired = G.isNonNullType(input.type) && input.default === undefined && input.defaultValue === undefined
  const type = isRequired ? `: ${inputType(input.type)}` : `?: ${inputType(input.type)} | undefined`
  return `${doc(input, "  ")}  readonly ${quoteKey(input.name)}${type}\n`
}

/** A computed key has no place in a type. */
const quoteKey = (name: string): string => (name === "__proto__" ? quote(name) : key(name))

const members = (inputs: ReadonlyArray<Input>): string => `{\n${inputs.map(member).join("")}}`

const signature = (inputs: ReadonlyArray<Input>): string =>
  `{ ${inputs.map(({ name, type }) => `${key(name)}: { type: ${quote(String(type))}, named: ${codecOf(G.getNamedType(type))} }`).join(", ")} }`

const choices = (fields: ReadonlyArray<Input>): string =>
  `{\n${fields.map((field) => `${doc(field, "  ")}  readonly ${quoteKey(field.name)}: ${inputType(field.type, false)}\n`).join("")}}`

class ClientWriter {
  private readonly schema: G.GraphQLSchema
  private readonly scalars: ReadonlyMap<string, string>

  constructor(schema: G.GraphQLSchema, scalars: ReadonlyMap<string, string>) {
    this.schema = schema
    this.scalars = scalars
  }

  /** A scalar, an enum or an input object: its type, and how it travels. */
  value(type: G.GraphQLNamedType): string {
    const declare = (definition: string, kind: string, codec: string): string =>
      `${doc(type)}export type ${typeOf(type)} = ${definition}\nexport const ${codecOf(type)}: $.${kind} = ${codec}\n`
    if (G.isEnumType(type)) {
      const values = type.getValues().map(({ name }) => quote(name))
      return declare(values.join(" | ") || "never", "Enum", `{ values: [${values.join(", ")}] }`)
    }
    if (G.isInputObjectType(type)) {
      const fields = Object.values(type.getFields())
      const codec = `{ fields: () => (${signature(fields)}) }`
      if (!type.isOneOf) return declare(members(fields), "InputObject", codec)
      // An interface, since an alias cannot pass itself to another.
      const shape = `$oneOf$${type.name}`
      return `interface ${shape} ${choices(fields)}\n${declare(`$.OneOf<${shape}>`, "InputObject", codec)}`
    }
    const mapped = this.scalars.get(type.name)
    return mapped
      ? declare(`typeof ${mapped}.Type`, "Scalar", `{ schema: () => ${mapped} }`)
      : declare("unknown", "Scalar", "{}")
  }

  /** An object, an interface or a union: its selections, one by one and then as a group. */
  composite(type: G.GraphQLCompositeType): string {
    const fields = G.isUnionType(type) ? [] : Object.values(type.getFields())
    const entries = [
      ...fields.map((field) => ({ name: field.name, comment: field, definition: this.field(type, field) })),
      ...(G.isAbstractType(type) ? this.matchers(type) : []),
      { name: "$typename", comment: {}, definition: `$.Selection<${this.origin(type)}, string> = ${pure} $.typename()` }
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
    const type = `$.DirectiveOf<${args.length > 0 ? members(args) : "{}"}>`
    return `${doc(directive)}export const $directive$${name}: ${type} = ${pure} $.directive(${quote(name)}, () => (${signature(args)}))\n`
  }

  private origin(type: G.GraphQLCompositeType): string {
    const root = Object.values(G.OperationTypeNode).find((operation) => this.schema.getRootType(operation) === type)
    return quote(root === undefined ? type.name : `[${root}]`)
  }

  private field(parent: G.GraphQLCompositeType, { name, type, args }: G.GraphQLField): string {
    const named = G.getNamedType(type)
    const head = `${quote(name)}, ${quote(String(type))}`
    const [argumentsType, argumentsValue] =
      args.length > 0 ? [`, ${members(args)}`, `, () => (${signature(args)})`] : ["", ""]
    const origin = this.origin(parent)
    if (G.isCompositeType(named)) {
      const kind = args.length > 0 ? "ObjectFieldWith" : "ObjectField"
      return `$.${kind}<${origin}, ${quote(String(type))}, ${this.origin(named)}${argumentsType}> = ${pure} $.objectField(${head}${argumentsValue})`
    }
    const result = `$.Wrapped<${quote(String(type))}, ${typeOf(named)}${G.isEnumType(named) ? " | $.Unknown" : ""}>`
    const [kind, make] = args.length > 0 ? ["LeafFieldWith", "leafFieldWith"] : ["Selection", "leafField"]
    return `$.${kind}<${origin}, ${result}${argumentsType}> = ${pure} $.${make}(${head}, () => ${codecOf(named)}${argumentsValue})`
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

/** The client has its own forms of `@include` and `@skip`, and does not read a response in parts. */
const isUsable = (directive: G.GraphQLDirective): boolean =>
  !["include", "skip", "defer", "stream"].includes(directive.name) &&
  directive.locations.some((location) => ["FIELD", "QUERY", "MUTATION", "SUBSCRIPTION"].includes(location))

/** The source of a module of typed selections, for `@sycorax/graphql-client`. It throws a `GenerationError` for a bad option. */
export const generateClient = (schema: G.GraphQLSchema, options: ClientOptions = {}): string => {
  const { imports, schemas } = resolveScalars(schema, options.scalars)
  const writer = new ClientWriter(schema, schemas)
  const types = byName(Object.values(schema.getTypeMap())).filter(
    (type) => !G.isIntrospectionType(type) && !G.isSpecifiedScalarType(type)
  )
  return [
    `${banner}${['import * as $ from "@sycorax/graphql-client/generated"', ...imports].join("\n")}\n`,
    ...types.map((type) => (G.isCompositeType(type) ? writer.composite(type) : writer.value(type))),
    ...byName(schema.getDirectives())
      .filter(isUsable)
      .map((directive) => writer.directive(directive))
  ].join("\n")
}
