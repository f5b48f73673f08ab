/** Object types, and what interfaces have in common with them. Each named type is derived once. */
import { type Schema, SchemaAST } from "effect"
import {
  getNamedType,
  GraphQLInterfaceType,
  type GraphQLInterfaceTypeConfig,
  GraphQLObjectType,
  isInterfaceType
} from "graphql"
import * as Ast from "../ast/ast.ts"
import { faultOfVariant, isSecretKey, shownSchemaOf } from "../ast/secrets.ts"
import { ours, oursOn, textAnnotation, usesOn } from "../definition/annotations.ts"
import type { DirectiveUse } from "../definition/directives.ts"
import { extensionsWith } from "../draft/meta.ts"
import { type Present, presentResult } from "../resolve/resolvers.ts"
import { type Fields, Interfaces } from "./interfaces.ts"
import { aboutKey, hasForm, nameOfKey } from "./keys.ts"
import type { DeriveOutput } from "./output.ts"
import type { Registry } from "./registry.ts"
import { fieldSite, type Site } from "./sites.ts"

type AST = SchemaAST.AST

export class ObjectTypes {
  readonly interfaces: Interfaces
  readonly #registry: Registry
  readonly #derive: DeriveOutput
  readonly #fields = new Map<string, Fields>()
  /** The names under which each list of keys has been derived. */
  readonly #seen = new Map<object, Set<string>>()
  readonly #shared = new Set<string>()
  readonly #composites = new Map<string, GraphQLObjectType | GraphQLInterfaceType>()

  constructor(registry: Registry, derive: DeriveOutput) {
    this.#registry = registry
    this.#derive = derive
    this.interfaces = new Interfaces(registry, (name) => this.fieldsOf(name))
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

  /** The one interface of that name. */
  namedInterface(name: string, description: string | undefined): GraphQLInterfaceType {
    const resolveType = (value: unknown): string | undefined => this.interfaces.resolveType(name, value)
    const make = (): GraphQLInterfaceType =>
      new GraphQLInterfaceType({ ...this.#config(name, "INTERFACE", description), resolveType })
    const type = this.#registry.intern("interface", name, make)
    this.#composites.set(name, type)
    return type
  }

  addDirectives(name: string, location: "OBJECT" | "INTERFACE", uses: ReadonlyArray<DirectiveUse> | undefined): void {
    this.#registry.directives.place(uses, location, name)
  }

  implement(name: string, implemented: Schema.Constraint, site: Site): void {
    const type = getNamedType(this.#derive(implemented.ast, site).type)
    if (isInterfaceType(type)) this.interfaces.implement(name, type.name)
    else
      this.#registry.fault(
        name,
        `"${type}" is not an interface. Annotate it with Api.annotations({ kind: "interface" }).`
      )
  }

  /** The types that an interface may lead to, though no field does. */
  implementers(): ReadonlyArray<GraphQLObjectType | GraphQLInterfaceType> {
    return [...this.#composites.values()].filter((type) => this.interfaces.of(type.name).length > 0)
  }

  /** The object type of a struct or class, which is the last of `nodes`. */
  object(nodes: ReadonlyArray<AST>, site: Site): GraphQLObjectType {
    const name = this.struct(nodes, "OBJECT", site)
    if (ours(nodes, "isShared")) this.#shared.add(name)
    this.interfaces.addObject(name, nodes.at(-1)!)
    return this.named(name, textAnnotation(nodes.toReversed(), "description"))
  }

  /** Names a struct or class, and has its keys derived once. */
  struct(nodes: ReadonlyArray<AST>, location: "OBJECT" | "INTERFACE", site: Site): string {
    const ast = nodes.at(-1)!
    const body = Ast.structOf(ast)!.propertySignatures
    const name = this.#registry.nameOf(nodes, body, site)
    if (this.#isNew(body, [location, name, ...Ast.propertiesOf(ast).map((property) => property.name)].join())) {
      this.#registry.defer(site, () => this.#defineFields(name, location, ast, site))
    }
    this.annotate(name, location, nodes, site)
    return name
  }

  #isNew(body: object, variant: string): boolean {
    const seen = this.#seen.get(body) ?? new Set()
    return !seen.has(variant) && !!this.#seen.set(body, seen.add(variant))
  }

  /** Any of the Schemas that stand for a type may add directives and interfaces to it. */
  annotate(name: string, location: "OBJECT" | "INTERFACE", nodes: ReadonlyArray<AST>, site: Site): void {
    this.addDirectives(name, location, usesOn(nodes))
    for (const implemented of nodes.flatMap((node) => oursOn(node, "implements") ?? [])) {
      if (this.#isNew(implemented, name)) this.#registry.defer(site, () => this.implement(name, implemented, site))
    }
  }

  #defineFields(typeName: string, location: string, owner: AST, site: Site): void {
    const fields: Fields = new Map()
    const fault = faultOfVariant([owner])
    if (fault !== undefined) this.#registry.fault(site.coordinate, fault)
    for (const property of Ast.propertiesOf(owner)) {
      const { key } = property
      const ast = shownSchemaOf(owner, property, hasForm)
      const name = nameOfKey(property)
      const at = fieldSite(typeName, name)
      if (key === "_tag" || isSecretKey(owner, property) || !this.#registry.checkName(name, at.coordinate)) continue
      if (fields.has(name)) this.#registry.fault(at.coordinate, "Two keys have this name. Rename one of them.")
      const { type, present } = this.#derive(ast, at)
      const isInherited = key in Object.prototype
      const read: Present = (parent) => {
        const value = (parent as Record<string, unknown>)[key]
        // A key such as "constructor" that is absent is not what every object has under that name.
        return isInherited && typeof value === "function" ? undefined : value
      }
      const resolve = present
        ? (parent: unknown) => presentResult(read(parent), present)
        : key === name && !isInherited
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
        this.interfaces
          .of(name)
          .map((implemented) => this.#composites.get(implemented))
          .filter(isInterfaceType),
      extensions: extensionsWith({
        directives: this.#registry.directives.place([], location, name),
        isShared: this.#shared.has(name)
      })
    }
  }
}
