/** Object, union and list types for the values that resolvers return. */
import { Option, Predicate, type Schema, SchemaAST, Stream } from "effect"
import {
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
import { type Annotations, ours, oursOn, textAnnotation, usesOn } from "./annotations.ts"
import * as Ast from "./ast.ts"
import type { DirectiveUse } from "./definition.ts"
import { explainUnsupported } from "./descriptions.ts"
import { encoderOf, leafEncoderOf } from "./encoding.ts"
import { Interfaces } from "./interfaces.ts"
import { aboutKey, hasForm, nameOfKey } from "./keys.ts"
import { customScalar, effectScalar, leafType } from "./leafTypes.ts"
import { extensionsWith } from "./meta.ts"
import { fieldSite, ownName, placeholder, type Registry, type Site } from "./registry.ts"
import { type Present, presentResult } from "./resolvers.ts"
import { holdsRedacted, holdsSecret, isHidden, isRedacted, isSecretKey, shownSchemaOf } from "./secrets.ts"
import { discriminate, refusingHidden } from "./unions.ts"

type AST = SchemaAST.AST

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
    if (Array.isArray(items)) return items.map((item) => presentResult(item, present))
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

/** Derives output types, each named type once. */
export class OutputTypes {
  readonly #registry: Registry
  readonly #fields = new Map<string, Fields>()
  /** The names under which each list of keys has been derived. */
  readonly #seen = new Map<object, Set<string>>()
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
    const type = this.#registry.intern(
      "type",
      name,
      () => new GraphQLObjectType(this.#config(name, "OBJECT", description))
    )
    this.#composites.set(name, type)
    return type
  }

  addDirectives(name: string, location: "OBJECT" | "INTERFACE", uses: ReadonlyArray<DirectiveUse> | undefined): void {
    this.#registry.directives.place(uses, location, name)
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
    if (custom === undefined && only !== undefined && Ast.isOption(only)) {
      const { type, present } = nullable(this.derive(Ast.optionValue(only), site))
      const unwrap = Option.getOrNull as Present
      const presentValue = unlessNullish(present)
      return { type, present: presentValue ? (option) => presentValue(unwrap(option)) : unwrap }
    }
    const known = custom === undefined ? effectScalar(this.#registry, alternatives, site) : undefined
    if (known !== undefined) return required(known.type)

    const leaf = custom ?? leafType(this.#registry, alternatives, site)
    if (leaf !== undefined) {
      const whole = only ?? new SchemaAST.Union(members)
      if (custom === undefined && members.some((member) => !isHidden(member) && holdsSecret(member))) {
        return this.#fault(
          site,
          `This value would be written as one ${leaf} with the secret keys that it holds. Hide it, or give results a Schema without them.`
        )
      }
      const isPlain = members.every((member) => SchemaAST.toType(member) === member)
      const encode = custom ? encoderOf(whole) : isPlain ? undefined : leafEncoderOf(whole)
      const refuse = only === undefined ? refusingHidden(members) : undefined
      const output = required(leaf, refuse && encode ? (value) => encode(refuse(value)) : (refuse ?? encode))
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
      const type = kind === "interface" ? this.#interface(alternatives, site) : this.#union(alternatives, site)
      return required(type, only === undefined ? refusingHidden(members) : undefined)
    }
    if (only && Ast.structOf(only)) return required(this.object(wrappers, site))
    if (only?.encoding && (only._tag === "Union" || only._tag === "Suspend")) {
      return this.#value(Ast.decodedAlternativesOf(only), site)
    }
    if (members.length > 1 && members.every(Ast.structOf))
      return required(this.#union(alternatives, site), refusingHidden(members))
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
    const name = this.#registry.nameOf(nodes, body, site)
    if (this.#isNew(body, [location, name, ...Ast.propertiesOf(ast).map((property) => property.name)].join())) {
      this.#registry.defer(site, () => this.#defineFields(name, location, ast, site))
    }
    this.#annotate(name, location, nodes, site)
    return name
  }

  #isNew(body: object, variant: string): boolean {
    const seen = this.#seen.get(body) ?? new Set()
    return !seen.has(variant) && !!this.#seen.set(body, seen.add(variant))
  }

  /** Any of the Schemas that stand for a type may add directives and interfaces to it. */
  #annotate(name: string, location: "OBJECT" | "INTERFACE", nodes: ReadonlyArray<AST>, site: Site): void {
    this.addDirectives(name, location, usesOn(nodes))
    for (const implemented of nodes.flatMap((node) => oursOn(node, "implements") ?? [])) {
      if (this.#isNew(implemented, name)) this.#registry.defer(site, () => this.implement(name, implemented, site))
    }
  }

  #defineFields(typeName: string, location: string, owner: AST, site: Site): void {
    const fields: Fields = new Map()
    for (const property of Ast.propertiesOf(owner)) {
      const { key } = property
      const ast = shownSchemaOf(owner, property, hasForm)
      const name = nameOfKey(property)
      const at = fieldSite(typeName, name)
      if (key === "_tag" || isSecretKey(owner, property) || !this.#registry.checkName(name, at.coordinate)) continue
      if (fields.has(name)) this.#registry.fault(at.coordinate, "Two keys have this name. Rename one of them.")
      const { type, present } = this.derive(ast, at)
      const read: Present = (parent) => (parent as Record<string, unknown>)[key]
      const resolve = present
        ? (parent: unknown) => presentResult(read(parent), present)
        : key === name
          ? undefined
          : read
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
      this.#annotate(name, "INTERFACE", union.own, site)
    }
    this.#interfaces.addInterface(name, isOfUnion)
    const config = this.#config(name, "INTERFACE", textAnnotation(union?.own ?? wrappers.toReversed(), "description"))
    const resolveType = (value: unknown): string | undefined => this.#interfaces.resolveType(name, value)
    const type = this.#registry.intern("interface", name, () => new GraphQLInterfaceType({ ...config, resolveType }))
    this.#composites.set(name, type)
    return type
  }

  #union(alternatives: Ast.Alternatives, site: Site): GraphQLUnionType {
    const { own, name, shown, types } = this.#members(alternatives, site)
    const names = types.map((type) => type.name)
    const within = own
      .flatMap(Ast.flattenedInto)
      .filter((node) => !Ast.structOf(node) && oursOn(node, "kind") !== "interface")
    const resolveType = discriminate(shown, names)
    if (resolveType === undefined) {
      this.#fault(site, `The members of "${name}" cannot be told apart. Make them classes, or give each a _tag.`)
    }
    this.#registry.claim(name, site.coordinate, `union ${names.toSorted().join(" | ")}`)
    const extensions = extensionsWith({
      directives: this.#registry.directives.place(usesOn([...own, ...within]), "UNION", name)
    })
    return this.#registry.intern("union", name, () => {
      return new GraphQLUnionType({
        name,
        description: textAnnotation(own, "description"),
        types: [...new Set(types)],
        resolveType,
        extensions
      })
    })
  }

  #config(
    name: string,
    location: "OBJECT" | "INTERFACE",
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
      extensions: extensionsWith({ directives: this.#registry.directives.place([], location, name) })
    }
  }

  #fault(site: Site, message: string): Output {
    this.#registry.fault(site.coordinate, message)
    return { type: placeholder }
  }
}
