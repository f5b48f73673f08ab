/** Object, union and list types for the values that resolvers return. */
import { Option, Predicate, Schema, SchemaAST, Stream } from "effect"
import {
  type ConstDirectiveNode,
  getNamedType,
  getNullableType,
  type GraphQLFieldConfig,
  GraphQLInterfaceType,
  type GraphQLInterfaceTypeConfig,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLNullableOutputType,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLUnionType,
  isInterfaceType
} from "graphql"
import { type Annotations, ours, oursOn, represents, textAnnotation } from "./annotations.ts"
import * as Ast from "./ast.ts"
import type { DirectiveUse } from "./definition.ts"
import { explainUnsupported } from "./descriptions.ts"
import { Interfaces } from "./interfaces.ts"
import { aboutKey, isHidden, nameOfKey } from "./keys.ts"
import { customScalar, effectScalar, leafType } from "./leafTypes.ts"
import { extensionsWith } from "./meta.ts"
import { holdsRedacted, isRedacted } from "./redacted.ts"
import { fieldSite, ownName, placeholder, type Registry, type Site } from "./registry.ts"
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

const eachItem =
  (present: Present): Present =>
  (items) => {
    if (Array.isArray(items)) return items.map((item) => present(item))
    if (Stream.isStream(items)) return Stream.map(items, (item) => present(item))
    if (!Predicate.hasProperty(items, Symbol.asyncIterator)) return items
    return (async function* () {
      for await (const item of items as AsyncIterable<unknown>) yield present(item)
    })()
  }

export const kindOf = (wrappers: ReadonlyArray<AST>): Annotations["kind"] => ours(wrappers, "kind")

/** The interfaces among the members of a union, however deep, that flattening it would lose. */
const interfacesWithin = (ast: AST): ReadonlyArray<AST> =>
  (ast._tag === "Union" ? ast.types : ast._tag === "Suspend" ? [ast.thunk()] : []).flatMap((part) =>
    oursOn(part, "kind") === "interface" ? [part] : interfacesWithin(part)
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
  readonly #directives = new Map<string, Array<ConstDirectiveNode>>()
  readonly #composites = new Map<string, GraphQLObjectType | GraphQLInterfaceType>()
  readonly #interfaces: Interfaces

  constructor(registry: Registry) {
    this.#registry = registry
    this.#interfaces = new Interfaces(registry, (name) => this.fieldsOf(name))
  }

  /** The fields of a derived object type. They may be added to until the schema is built. */
  fieldsOf(name: string): Fields {
    if (!this.#fields.has(name)) this.#fields.set(name, new Map())
    return this.#fields.get(name)!
  }

  /** The one object type of that name. */
  named(name: string, description?: string): GraphQLObjectType {
    const type = this.#registry.intern("type", name, () => new GraphQLObjectType(this.#config(name, description)))
    this.#composites.set(name, type)
    return type
  }

  addDirectives(name: string, location: "OBJECT" | "INTERFACE", uses: ReadonlyArray<DirectiveUse> | undefined): void {
    this.#registry.directives.place(uses, location, name, this.#directivesOf(name))
  }

  implement(name: string, implemented: Schema.Constraint, site: Site): void {
    const type = getNamedType(this.derive(implemented.ast, site).type)
    if (isInterfaceType(type)) this.#interfaces.implement(name, type.name)
    else
      this.#registry.fault(
        name,
        `"${type}" is not an interface. Annotate it with Api.annotations({ kind: "interface" }).`
      )
  }

  /** The types that an interface may lead to, though no field does. */
  implementers(): ReadonlyArray<GraphQLObjectType | GraphQLInterfaceType> {
    return [...this.#composites.values()].filter((type) => this.#interfaces.of(type.name).length > 0)
  }

  finish(): void {
    this.#interfaces.finish()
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
    const custom = customScalar(this.#registry, alternatives, site)
    if (custom !== undefined && members.some(holdsRedacted)) {
      return this.#fault(
        site,
        `The scalar "${custom}" holds a Redacted value, which is never output. Give results a Schema without it.`
      )
    }
    if (custom === undefined && only?._tag === "Declaration" && represents(only, "Option")) {
      const { type, present } = nullable(this.derive(optionValue(only), site))
      const unwrap = Option.getOrNull as Present
      const presentValue = unlessNullish(present)
      return { type, present: presentValue ? (option) => presentValue(unwrap(option)) : unwrap }
    }
    const known = custom === undefined ? effectScalar(this.#registry, alternatives, site) : undefined
    if (known !== undefined) return required(known.type)

    const leaf = custom ?? leafType(this.#registry, alternatives, site)
    if (leaf !== undefined) {
      if (members.every((member) => SchemaAST.toType(member) === member)) return required(leaf)
      const output = required(leaf, Schema.encodeUnknownSync(Ast.codecOf(only ?? new SchemaAST.Union(members))))
      const encodesToNull = members.some((member) => Ast.isNullable(Ast.alternativesOf(SchemaAST.toEncoded(member))))
      return encodesToNull ? nullable(output) : output
    }

    const item = only && Ast.itemOf(only)
    if (item !== undefined) {
      const { type, present } = this.#registry.item(site, () => this.derive(item, site)) ?? { type: placeholder }
      return required(new GraphQLList(type), present && eachItem(present))
    }
    const kind = kindOf(wrappers)
    if (kind !== undefined && members.length > 0 && members.every(Ast.structOf)) {
      return required(kind === "interface" ? this.#interface(alternatives, site) : this.#union(alternatives, site))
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
    const name = this.#struct(nodes, "OBJECT", site)
    this.#interfaces.addObject(name, nodes.at(-1)!)
    return this.named(name, textAnnotation(nodes.toReversed(), "description"))
  }

  /** Names a struct or class, and has its keys derived once. */
  #struct(nodes: ReadonlyArray<AST>, location: "OBJECT" | "INTERFACE", site: Site): string {
    const ast = nodes.at(-1)!
    const body = Ast.structOf(ast)!.propertySignatures
    const properties = Ast.propertiesOf(ast)
    const name = this.#registry.nameOf(nodes, body, site)
    if (this.#isNew(body, [location, name, ...properties.map((property) => property.name)].join())) {
      const isFirst = !this.#composites.has(name)
      this.#registry.defer(site, () => {
        this.#defineFields(name, location, properties, site)
        if (isFirst) this.#annotate(name, location, nodes, site)
      })
    }
    return name
  }

  #isNew(body: object, variant: string): boolean {
    const seen = this.#seen.get(body) ?? new Set()
    return !seen.has(variant) && !!this.#seen.set(body, seen.add(variant))
  }

  #annotate(name: string, location: "OBJECT" | "INTERFACE", nodes: ReadonlyArray<AST>, site: Site): void {
    this.addDirectives(name, location, ours(nodes, "directives"))
    for (const implemented of ours(nodes, "implements") ?? []) this.implement(name, implemented, site)
  }

  #defineFields(typeName: string, location: string, properties: ReadonlyArray<Ast.Property>, site: Site): void {
    const fields: Fields = new Map()
    for (const property of properties) {
      const { key, ast } = property
      const name = nameOfKey(property)
      const at = fieldSite(typeName, name)
      if (key === "_tag" || isHidden(ast) || isRedacted(ast) || !this.#registry.checkName(name, at.coordinate)) continue
      if (fields.has(name)) this.#registry.fault(at.coordinate, "Two keys have this name. Rename one of them.")
      const { type, present } = this.derive(ast, at)
      const read: Present = (parent) => (parent as Record<string, unknown>)[key]
      const resolve = present ? (parent: unknown) => present(read(parent)) : key === name ? undefined : read
      const { uses, ...about } = aboutKey(ast, type)
      const extensions = extensionsWith({
        key,
        directives: this.#registry.directives.place(uses, "FIELD_DEFINITION", at.coordinate)
      })
      fields.set(name, { type, ...about, extensions, ...(resolve && { resolve }) })
    }
    const definition = [...fields].map(([name, { type }]) => `${name}: ${type}`)
    this.#registry.claim(
      typeName,
      site.coordinate,
      `${location === "OBJECT" ? "type" : "interface"} { ${definition.join(", ")} }`
    )
    if (!this.#fields.has(typeName)) this.#fields.set(typeName, fields)
  }

  /** The name and the members of a union, whether it becomes a union or an interface. */
  #members(
    { members, wrappers }: Ast.Alternatives,
    site: Site
  ): {
    own: ReadonlyArray<AST>
    name: string
    shown: ReadonlyArray<AST>
    types: ReadonlyArray<GraphQLObjectType>
    within: ReadonlyArray<string>
  } {
    const marked = wrappers.findIndex((node) => oursOn(node, "kind") !== undefined)
    const own = marked === -1 ? wrappers : wrappers.slice(0, marked + 1)
    const outer = own.at(-1)!
    const name = this.#registry.nameOf(own, outer._tag === "Union" ? outer.types : outer, site)
    const shown = members.filter((member) => !isHidden(member))
    for (const member of shown.filter((member) => oursOn(member, "kind") === "interface")) {
      this.#fault(
        site,
        `A union cannot hold the interface "${ownName([member])}" itself. List the types that implement it.`
      )
    }
    const types = shown.map((member, i) => this.object([member], { ...site, name: `${name}${i + 1}` }))
    const within = interfacesWithin(outer)
      .filter((part) => !Ast.structOf(part))
      .map((part) => getNamedType(this.derive(part, site).type).name)
    return { own, name, shown, types, within }
  }

  #interface(alternatives: Ast.Alternatives, site: Site): GraphQLInterfaceType {
    const { wrappers, members } = alternatives
    const isOfUnion = members.length > 1 || oursOn(members[0], "kind") === undefined
    const union = isOfUnion ? this.#members(alternatives, site) : undefined
    const name = union?.name ?? this.#struct(wrappers, "INTERFACE", site)
    if (union !== undefined) {
      this.#registry.claim(name, site.coordinate, `interface of ${union.types.map(String).toSorted().join(" | ")}`)
      for (const member of [...union.within, ...union.types.map(String)]) this.#interfaces.implement(member, name)
      if (!this.#composites.has(name))
        this.#registry.defer(site, () => this.#annotate(name, "INTERFACE", union.own, site))
    }
    this.#interfaces.addInterface(name, isOfUnion)
    const config = this.#config(name, textAnnotation(union?.own ?? wrappers.toReversed(), "description"))
    const resolveType = (value: unknown): string | undefined => this.#interfaces.resolveType(name, value)
    const type = this.#registry.intern("interface", name, () => new GraphQLInterfaceType({ ...config, resolveType }))
    this.#composites.set(name, type)
    return type
  }

  #union(alternatives: Ast.Alternatives, site: Site): GraphQLUnionType {
    const { own, name, shown, types } = this.#members(alternatives, site)
    const names = types.map((type) => type.name)
    const resolveType = discriminate(shown, names)
    if (resolveType === undefined) {
      this.#fault(site, `The members of "${name}" cannot be told apart. Make them classes, or give each a _tag.`)
    }
    this.#registry.claim(name, site.coordinate, `union ${names.toSorted().join(" | ")}`)
    return this.#registry.intern("union", name, () => {
      const extensions = extensionsWith({
        directives: this.#registry.directives.place(ours(own, "directives"), "UNION", name)
      })
      return new GraphQLUnionType({
        name,
        description: textAnnotation(own, "description"),
        types: [...new Set(types)],
        resolveType,
        extensions
      })
    })
  }

  #directivesOf(name: string): Array<ConstDirectiveNode> {
    if (!this.#directives.has(name)) this.#directives.set(name, [])
    return this.#directives.get(name)!
  }

  #config(
    name: string,
    description: string | undefined
  ): Pick<GraphQLInterfaceTypeConfig<unknown, unknown>, "name" | "description" | "fields" | "interfaces"> & {
    extensions: ReturnType<typeof extensionsWith>
  } {
    return {
      name,
      description,
      fields: () => Object.fromEntries(this.fieldsOf(name)),
      interfaces: () =>
        this.#interfaces
          .of(name)
          .map((implemented) => this.#composites.get(implemented))
          .filter(isInterfaceType),
      extensions: extensionsWith({ directives: this.#directivesOf(name) })
    }
  }

  #fault(site: Site, message: string): Output {
    this.#registry.fault(site.coordinate, message)
    return { type: placeholder }
  }
}
