/** Unions and interfaces. */
import { SchemaAST } from "effect"
import { getNamedType, GraphQLInterfaceType, GraphQLObjectType, GraphQLUnionType } from "graphql"
import * as Ast from "../ast/ast.ts"
import { ownName } from "../ast/names.ts"
import { isHidden } from "../ast/secrets.ts"
import { discriminate } from "../ast/unions.ts"
import { ours, oursOn, textAnnotation, usesOn } from "../definition/annotations.ts"
import { extensionsWith } from "../draft/meta.ts"
import type { ObjectTypes } from "./objectTypes.ts"
import { type DeriveOutput, faulty } from "./output.ts"
import type { Registry } from "./registry.ts"
import type { Site } from "./sites.ts"

type AST = SchemaAST.AST

/** The interfaces among the members of a union, however deep, that flattening it would lose. */
const interfacesWithin = (ast: AST): ReadonlyArray<AST> =>
  (ast._tag === "Union" ? ast.types : ast._tag === "Suspend" ? [ast.thunk()] : []).flatMap((part) =>
    oursOn(part, "kind") === "interface" ? [part] : interfacesWithin(part)
  )

export class AbstractTypes {
  readonly #registry: Registry
  readonly #objects: ObjectTypes
  readonly #derive: DeriveOutput

  constructor(registry: Registry, objects: ObjectTypes, derive: DeriveOutput) {
    this.#registry = registry
    this.#objects = objects
    this.#derive = derive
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
      faulty(
        this.#registry,
        site,
        `A union cannot hold the interface "${ownName([member])}" itself. List the types that implement it.`
      )
    }
    const types = shown.map((member, i) => this.#objects.object([member], { ...site, name: `${name}${i + 1}` }))
    const within = interfacesWithin(outer)
      .filter((part) => !Ast.structOf(part))
      .map((part) => getNamedType(this.#derive(part, site).type).name)
    return { own, name, shown, types, within }
  }

  interface(alternatives: Ast.Alternatives, site: Site): GraphQLInterfaceType {
    const { wrappers, members } = alternatives
    const isOfUnion = members.length > 1 || oursOn(members[0], "kind") === undefined
    const union = isOfUnion ? this.#members(alternatives, site) : undefined
    const name = union?.name ?? this.#objects.struct(wrappers, "INTERFACE", site)
    if (union !== undefined) {
      this.#registry.claim(name, site.coordinate, `interface of ${union.types.map(String).toSorted().join(" | ")}`)
      for (const member of [...union.within, ...union.types.map(String)])
        this.#objects.interfaces.implement(member, name)
      this.#objects.annotate(name, "INTERFACE", union.own, site)
    }
    this.#objects.interfaces.addInterface(name, isOfUnion, ours(wrappers, "typeOf"))
    return this.#objects.namedInterface(name, textAnnotation(union?.own ?? wrappers.toReversed(), "description"))
  }

  union(alternatives: Ast.Alternatives, site: Site): GraphQLUnionType {
    const { own, name, shown, types } = this.#members(alternatives, site)
    const names = types.map((type) => type.name)
    const within = own
      .flatMap(Ast.flattenedInto)
      .filter((node) => !Ast.structOf(node) && oursOn(node, "kind") !== "interface")
    const resolveType = discriminate(shown, names)
    if (resolveType === undefined) {
      faulty(
        this.#registry,
        site,
        `The members of "${name}" cannot be told apart. Make them classes, or give each a _tag.`
      )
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
}
