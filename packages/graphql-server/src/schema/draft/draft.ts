/**
 * A schema taken apart into configs that refer to each other by name, which is the form in which schemas are merged
 * and transformed. A reference is still a GraphQL type, but only its name counts.
 */
import * as G from "graphql"
import { isBuiltIn } from "../../internal/elements.ts"
import { assumesValid, madeWith } from "../../internal/versions/validity.ts"
import { directivesOn, extensionsWith, metaOf, withMeta } from "./meta.ts"

export type Operation = "query" | "mutation" | "subscription"
export const operations: ReadonlyArray<Operation> = ["query", "mutation", "subscription"]
export const defaultRoots: Readonly<Record<Operation, string>> = {
  query: "Query",
  mutation: "Mutation",
  subscription: "Subscription"
}

export type FieldDraft = G.GraphQLFieldConfig<unknown, unknown>
export type InputDraft = G.GraphQLInputFieldConfig
type Config<Type extends G.GraphQLNamedType> = ReturnType<Type["toConfig"]>
type Composite<Type extends G.GraphQLNamedType> = Omit<Config<Type>, "fields"> & {
  readonly fields: Record<string, FieldDraft>
}

export type TypeDraft =
  | ({ readonly kind: "object" } & Composite<G.GraphQLObjectType>)
  | ({ readonly kind: "interface" } & Composite<G.GraphQLInterfaceType>)
  | ({ readonly kind: "union" } & Config<G.GraphQLUnionType>)
  | ({ readonly kind: "input" } & Omit<Config<G.GraphQLInputObjectType>, "fields"> & {
        readonly fields: Record<string, InputDraft>
      })
  | ({ readonly kind: "enum" } & Config<G.GraphQLEnumType>)
  | ({ readonly kind: "scalar" } & Config<G.GraphQLScalarType>)

export type DirectiveDraft = Omit<ReturnType<G.GraphQLDirective["toConfig"]>, "args"> & {
  readonly args: Record<string, InputDraft>
}

export interface Draft {
  readonly description?: string | null | undefined
  readonly roots: Readonly<Partial<Record<Operation, string>>>
  readonly types: ReadonlyMap<string, TypeDraft>
  /** Without the specification's own. */
  readonly directives: ReadonlyMap<string, DirectiveDraft>
  /** The directives that are used on the schema itself. */
  readonly uses: ReadonlyArray<G.ConstDirectiveNode>
  /** Those of the schema itself, where other libraries keep what their resolvers look for. */
  readonly extensions?: Readonly<Record<string, unknown>> | undefined
  /** Set for a schema whose author has turned graphql-js's validation off. */
  readonly assumeValid?: boolean | undefined
  /** Set where faults have left no schema. */
  readonly isBroken?: boolean | undefined
  /** Set for a subgraph, whose SDL is not a plain print of what is served. */
  readonly render?: ((schema: G.GraphQLSchema) => string) | undefined
}

export const emptyDraft: Draft = { roots: {}, types: new Map(), directives: new Map(), uses: [] }

const isConnection = (type: G.GraphQLNamedType): boolean =>
  G.isUnionType(type)
    ? type.getTypes().some(isConnection)
    : G.isObjectType(type) &&
      "pageInfo" in type.getFields() &&
      ("edges" in type.getFields() || "nodes" in type.getFields())

/** A connection is known by Relay's names, so that is noted before anything can rename or exclude them. */
const notingPages = (field: FieldDraft): FieldDraft =>
  metaOf(field).pageArguments === undefined && isConnection(G.getNamedType(field.type))
    ? withMeta(field, { pageArguments: ["first", "last"] })
    : field

const typeDraft = (type: G.GraphQLNamedType): TypeDraft => {
  if (G.isObjectType(type)) {
    const config = type.toConfig()
    return { kind: "object", ...config, fields: mapValues(config.fields, notingPages) }
  }
  if (G.isInterfaceType(type)) return { kind: "interface", ...type.toConfig() }
  if (G.isUnionType(type)) return { kind: "union", ...type.toConfig() }
  if (G.isInputObjectType(type)) return { kind: "input", ...type.toConfig() }
  return G.isEnumType(type) ? { kind: "enum", ...type.toConfig() } : { kind: "scalar", ...type.toConfig() }
}

export const toDraft = (schema: G.GraphQLSchema): Draft => ({
  description: schema.description,
  roots: Object.fromEntries(
    operations.flatMap((operation) =>
      [schema.getRootType(operation)].flatMap((root) => (root ? [[operation, root.name]] : []))
    )
  ),
  types: new Map(
    Object.values(schema.getTypeMap())
      .filter((type) => !isBuiltIn(type))
      .map((type) => [type.name, typeDraft(type)])
  ),
  directives: new Map(
    schema
      .getDirectives()
      .filter((directive) => !G.isSpecifiedDirective(directive))
      .map((directive) => [directive.name, directive.toConfig()])
  ),
  uses: directivesOn(schema),
  extensions: schema.extensions,
  assumeValid: assumesValid(schema)
})

export const mapValues = <A, B>(
  record: Readonly<Record<string, A>>,
  f: (value: A, key: string) => B
): Record<string, B> => Object.fromEntries(Object.entries(record).map(([key, value]) => [key, f(value, key)]))

/** Builds the types anew. `nameOf` tells what a reference to a name now means. */
export const fromDraft = (draft: Draft, nameOf: (reference: string) => string = (name) => name): G.GraphQLSchema => {
  const built = new Map<string, G.GraphQLNamedType>()
  const relink = <Type extends G.GraphQLType>(type: Type): Type => {
    if (G.isListType(type)) return new G.GraphQLList(relink(type.ofType)) as Type
    if (G.isNonNullType(type)) return new G.GraphQLNonNull(relink(type.ofType)) as Type
    return (built.get(nameOf((type as G.GraphQLNamedType).name)) ?? type) as Type
  }
  const inputs = (fields: Record<string, InputDraft>): Record<string, InputDraft> =>
    mapValues(fields, (field) => ({ ...field, type: relink(field.type) }))
  const build = (type: TypeDraft): G.GraphQLNamedType => {
    switch (type.kind) {
      case "object":
      case "interface": {
        const fields = (): Record<string, FieldDraft> =>
          mapValues(type.fields, (field) => ({ ...field, type: relink(field.type), args: inputs(field.args ?? {}) }))
        const links = { fields, interfaces: () => type.interfaces.map(relink) }
        return type.kind === "object"
          ? new G.GraphQLObjectType({ ...type, ...links })
          : new G.GraphQLInterfaceType({ ...type, ...links })
      }
      case "union":
        return new G.GraphQLUnionType({ ...type, types: () => type.types.map(relink) })
      case "input":
        return new G.GraphQLInputObjectType({ ...type, fields: () => inputs(type.fields) })
      case "enum":
        return new G.GraphQLEnumType(type)
      case "scalar":
        return new G.GraphQLScalarType(type)
    }
  }
  for (const [name, type] of draft.types) built.set(name, build(type))
  const directives = Array.from(
    draft.directives.values(),
    (directive) => new G.GraphQLDirective({ ...directive, args: inputs(directive.args) })
  )
  const schema = new G.GraphQLSchema({
    ...mapValues(draft.roots, (name) => built.get(name) as G.GraphQLObjectType),
    description: draft.description,
    types: [...built.values()],
    directives: [...G.specifiedDirectives, ...directives],
    extensions: { ...draft.extensions, ...extensionsWith({ directives: draft.uses }) },
    assumeValid: draft.assumeValid
  })
  return madeWith(draft.assumeValid, schema)
}

/** Whether GraphQL allows the name for a type, field, argument or enum value of ours. */
export const isName = (name: string): boolean => /^(?!__)[_a-zA-Z]\w*$/.test(name)
