/** Object, union and list types for the values that resolvers return. */
import { Option, Schema, SchemaAST } from "effect"
import {
  getNullableType,
  type GraphQLFieldConfig,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLNullableOutputType,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLUnionType
} from "graphql"
import { represents, textAnnotation } from "./annotations.ts"
import * as Ast from "./ast.ts"
import { describeKey, explainUnsupported } from "./descriptions.ts"
import { dateTimeType, isInstant, leafType } from "./leafTypes.ts"
import { fieldSite, placeholder, type Registry, type Site } from "./registry.ts"
import { discriminate } from "./unions.ts"

type AST = SchemaAST.AST

/** Turns a decoded value into the one that the executor completes. */
export type Present = (value: unknown) => unknown

/** A Schema in an output position. Most values need no `present`, and their fields then need no resolver. */
export interface Output<Type = GraphQLOutputType> {
  readonly type: Type
  readonly present?: Present | undefined
}

/** The fields of an object type, by name. */
export type Fields = Map<string, GraphQLFieldConfig<unknown, unknown>>

const nullable = (output: Output): Output => ({ ...output, type: getNullableType(output.type) })

const unlessNullish = (present: Present | undefined): Present | undefined =>
  present && ((value) => (value === null || value === undefined ? null : present(value)))

const isRedacted = (ast: AST): boolean =>
  Ast.alternativesOf(SchemaAST.toType(ast)).members.some((member) =>
    member._tag === "Declaration" && represents(member, "Option")
      ? isRedacted(member.typeParameters[0])
      : represents(member, "Redacted")
  )

/** What an Option holds. `OptionFromNullOr` and its kin keep the Schema they were given only on the encoded side. */
const optionValue = (option: SchemaAST.Declaration): AST => {
  const [decoded] = option.typeParameters
  const encoded = option.encoding?.[0].to
  if (encoded === undefined) return decoded
  const kinds = (ast: AST): string => String(Ast.alternativesOf(SchemaAST.toType(ast)).members.map(({ _tag }) => _tag))
  return kinds(encoded) === kinds(decoded) ? encoded : decoded
}

/** Derives output types, each named type once. */
export class OutputTypes {
  readonly #registry: Registry
  readonly #fields = new Map<string, Fields>()
  /** The names under which each list of keys has been derived. */
  readonly #seen = new Map<object, Set<string>>()

  constructor(registry: Registry) {
    this.#registry = registry
  }

  /** The fields of a derived object type. They may be added to until the schema is built. */
  fieldsOf(name: string): Fields {
    if (!this.#fields.has(name)) this.#fields.set(name, new Map())
    return this.#fields.get(name)!
  }

  /** The one object type of that name. */
  named(name: string, description?: string): GraphQLObjectType {
    const fields = () => Object.fromEntries(this.fieldsOf(name))
    return this.#registry.intern("type", name, () => new GraphQLObjectType({ name, description, fields }))
  }

  derive(ast: AST, site: Site): Output {
    const alternatives = Ast.alternativesOf(Ast.splitDefault(ast).node)
    const { type, present } = this.#value(alternatives, site)
    const mayBeMissing = SchemaAST.isOptional(ast) || Ast.isNullable(Ast.alternativesOf(SchemaAST.toType(ast)))
    return mayBeMissing ? { type: getNullableType(type), present: unlessNullish(present) } : { type, present }
  }

  #value(alternatives: Ast.Alternatives, site: Site): Output {
    const { members, wrappers } = alternatives
    const only = members.length === 1 ? members[0] : undefined
    const required = (type: GraphQLNullableOutputType, present?: Present): Output => ({
      type: new GraphQLNonNull(type),
      present
    })

    if (members.some(isRedacted)) {
      return this.#fault(site, "A Redacted value is never output. Return the plain value if clients may see it.")
    }
    if (only?._tag === "Declaration" && represents(only, "Option")) {
      const { type, present } = nullable(this.derive(optionValue(only), site))
      const unwrap = Option.getOrNull as Present
      const presentValue = unlessNullish(present)
      return { type, present: presentValue ? (option) => presentValue(unwrap(option)) : unwrap }
    }
    if (only && isInstant(only)) return required(dateTimeType(this.#registry, site))

    const leaf = leafType(this.#registry, alternatives, site)
    if (leaf !== undefined) {
      if (members.every((member) => SchemaAST.toType(member) === member)) return required(leaf)
      const output = required(leaf, Schema.encodeUnknownSync(Ast.codecOf(only ?? new SchemaAST.Union(members))))
      const encodesToNull = members.some((member) => Ast.isNullable(Ast.alternativesOf(SchemaAST.toEncoded(member))))
      return encodesToNull ? nullable(output) : output
    }

    const item = only && Ast.itemOf(only)
    if (item !== undefined) {
      const { type, present } = this.derive(item, site)
      return required(new GraphQLList(type), present && ((items) => (items as Array<unknown>).map((i) => present(i))))
    }
    if (only && Ast.structOf(only)) return required(this.object(wrappers, site))
    if (only?.encoding && (only._tag === "Union" || only._tag === "Suspend")) {
      return this.#value(Ast.decodedAlternativesOf(only), site)
    }
    if (members.length > 1 && members.every(Ast.structOf)) return required(this.#union(alternatives, site))
    return this.#fault(site, explainUnsupported(members))
  }

  /** The object type of a struct or class, which is the last of `nodes`. */
  object(nodes: ReadonlyArray<AST>, site: Site): GraphQLObjectType {
    const ast = nodes.at(-1)!
    const body = Ast.structOf(ast)!.propertySignatures
    const properties = Ast.propertiesOf(ast)
    const name = this.#registry.nameOf(nodes, body, site)
    const variant = [name, ...properties.map((property) => property.name)].join()
    const seen = this.#seen.get(body) ?? new Set()
    if (!seen.has(variant)) {
      this.#seen.set(body, seen.add(variant))
      this.#registry.defer(site, () => this.#defineFields(name, properties, site))
    }
    return this.named(name, textAnnotation(nodes.toReversed(), "description"))
  }

  #defineFields(typeName: string, properties: ReadonlyArray<Ast.Property>, site: Site): void {
    const fields: Fields = new Map()
    for (const { key, name, ast } of properties) {
      const at = fieldSite(typeName, name)
      if (key === "_tag" || isRedacted(ast) || !this.#registry.checkName(name, at.coordinate)) continue
      const { type, present } = this.derive(ast, at)
      const read: Present = (parent) => (parent as Record<string, unknown>)[key]
      const resolve = present ? (parent: unknown) => present(read(parent)) : key === name ? undefined : read
      fields.set(name, { type, description: describeKey(ast, type), ...(resolve && { resolve }) })
    }
    const definition = [...fields].map(([name, { type }]) => `${name}: ${type}`)
    this.#registry.claim(typeName, site.coordinate, `type { ${definition.join(", ")} }`)
    if (!this.#fields.has(typeName)) this.#fields.set(typeName, fields)
  }

  #union({ members, wrappers }: Ast.Alternatives, site: Site): GraphQLUnionType {
    const outer = wrappers.at(-1)!
    const name = this.#registry.nameOf(wrappers, outer._tag === "Union" ? outer.types : outer, site)
    const types = members.map((member, i) => this.object([member], { ...site, name: `${name}${i + 1}` }))
    const names = types.map((type) => type.name)
    const resolveType = discriminate(members, names)
    if (resolveType === undefined) {
      this.#fault(site, `The members of "${name}" cannot be told apart. Make them classes, or give each a _tag.`)
    }
    this.#registry.claim(name, site.coordinate, `union ${names.toSorted().join(" | ")}`)
    const description = textAnnotation(wrappers, "description")
    const config = { name, description, types: [...new Set(types)], resolveType }
    return this.#registry.intern("union", name, () => new GraphQLUnionType(config))
  }

  #fault(site: Site, message: string): Output {
    this.#registry.fault(site.coordinate, message)
    return { type: placeholder }
  }
}
