import * as G from "graphql"
import type { SchemaElement } from "../internal/elements.ts"
import type { AnyField } from "../internal/versions/types.ts"
import { buildDraft } from "../schema/build/build.ts"
import { type Api, makeApi } from "../schema/definition/definition.ts"
import { faultsOfListSize } from "../internal/demand.ts"
import { argumentsOf } from "../internal/directiveUses.ts"
import { type Draft, type FieldDraft, fromDraft, toDraft, type TypeDraft } from "../schema/draft/draft.ts"
import type { Faults } from "../schema/draft/faults.ts"
import { directivesOn, metaOf, type UseNode, withMeta } from "../schema/draft/meta.ts"
import { specified } from "./directives.ts"
import { entitiesOf, type ResolveReference } from "./entities.ts"
import { faultOfFieldSet } from "./fieldSets.ts"
import { isFederationLink, type Linking, linkingOf, localName } from "./linking.ts"
import { type Reference, references } from "./references.ts"
import { renderSubgraph } from "./render.ts"

/** Options of `subgraph`. */
export interface Options {
  /** The default is that of the API's own `@link`, or else the oldest from 2.3 on that has every directive in use. */
  readonly version?: 1 | `2.${number}` | undefined
}

type Composite = G.GraphQLObjectType | G.GraphQLInterfaceType

const usesOf = ({ names }: Linking, name: string, element: SchemaElement): ReadonlyArray<UseNode> =>
  directivesOn(element).filter((use) => names.get(use.name.value) === name)

const checkFieldSets = (schema: G.GraphQLSchema, type: Composite, linking: Linking, faults: Faults): void => {
  const check = (name: string, element: Composite | AnyField, on: G.GraphQLNamedType): void => {
    for (const use of usesOf(linking, name, element)) {
      const { fields } = argumentsOf(use)
      const fault = typeof fields === "string" ? faultOfFieldSet(schema, on, fields) : undefined
      if (fault !== undefined)
        faults.add(element === type ? type.name : `${type}.${element.name}`, `${G.print(use)} is wrong. ${fault}`)
    }
  }
  check("key", type, type)
  for (const field of Object.values(type.getFields())) {
    check("requires", field, type)
    check("provides", field, G.getNamedType(field.type))
    for (const use of usesOf(linking, "listSize", field))
      for (const fault of faultsOfListSize({ schema, parentType: type, definition: field }, use))
        faults.add(`${type}.${field.name}`, fault)
  }
}

/** The resolver of a type that has a resolvable key. */
const resolverOf = (type: Composite, linking: Linking, faults: Faults): ResolveReference | undefined => {
  const keys = usesOf(linking, "key", type).filter((use) => argumentsOf(use).resolvable !== false)
  const { apollo } = type.extensions as { apollo?: { subgraph?: { resolveReference?: unknown } } }
  const given = (metaOf(type).resolveReference ?? apollo?.subgraph?.resolveReference) as ResolveReference | undefined
  if (keys.length === 0) {
    if (given !== undefined)
      faults.add(type.name, "This type has a __resolveReference but no resolvable @key. Add one.")
    return undefined
  }
  const [first, ...rest] = keys.flatMap(({ attachment }) => (attachment as Reference<unknown> | undefined) ?? [])
  if (first !== undefined || given !== undefined) return given ?? references(first, ...rest)
  // A Schema's value is not its representation, which is encoded and may lack keys.
  if (Object.values(type.getFields()).some((field) => metaOf(field).key !== undefined)) {
    faults.add(
      type.name,
      "Nothing resolves this entity. Declare its key with Federation.entity, or with resolvable: false."
    )
  }
  return (representation) => representation
}

const draftOf = (types: ReadonlyArray<G.GraphQLNamedType>): Draft => toDraft(new G.GraphQLSchema({ types }))

/** The definitions of the directives that are used, under the names that they have here. */
const withDefinitions = (draft: Draft, { names }: Linking, faults: Faults): Draft => {
  const definitions = Array.from(names, ([local, name]) => ({ ...specified.get(name)!.definition, name: local }))
  const added = buildDraft(makeApi({ kind: "declaration", definitions }), faults)
  return {
    ...draft,
    types: new Map([...draft.types, ...added.types]),
    directives: new Map([...draft.directives, ...added.directives])
  }
}

const withQueryFields = (
  draft: Draft,
  fields: Record<string, FieldDraft>,
  types: ReadonlyArray<G.GraphQLNamedType>
): Draft => {
  const name = draft.roots.query ?? "Query"
  const added = draftOf([...types, new G.GraphQLObjectType({ name: "_Root", fields: {} })]).types
  const root = (draft.types.get(name) ?? { ...added.get("_Root"), name }) as Extract<TypeDraft, { kind: "object" }>
  return {
    ...draft,
    roots: { ...draft.roots, query: name },
    types: new Map([
      ...draft.types,
      ...types.map((type) => [type.name, added.get(type.name)!] as const),
      [name, { ...root, fields: { ...root.fields, ...fields } }]
    ])
  }
}

/** Federation 2 lets two subgraphs have one type, as all with connections have `PageInfo`, only if it is `@shareable`. */
const withShareable = (draft: Draft): Draft => {
  const name = localName(draft.uses, "shareable")
  const use: G.ConstDirectiveNode = { kind: G.Kind.DIRECTIVE, name: { kind: G.Kind.NAME, value: name } }
  const mark = (type: TypeDraft): TypeDraft =>
    metaOf(type).isShared && !directivesOn(type).some((other) => other.name.value === name)
      ? withMeta(type, { directives: [...(metaOf(type).directives ?? []), use] })
      : type
  return { ...draft, types: new Map(Array.from(draft.types, ([key, type]) => [key, mark(type)])) }
}

const toSubgraph = (own: Draft, { version }: Options, faults: Faults): Draft => {
  const draft = version === 1 ? own : withShareable(own)
  const schema = fromDraft(draft)
  const linking = linkingOf(schema, version, faults)
  const resolvers = new Map<string, ResolveReference>()
  const members = new Set<G.GraphQLObjectType>()
  for (const type of Object.values(schema.getTypeMap())) {
    if (!G.isObjectType(type) && !G.isInterfaceType(type)) continue
    checkFieldSets(schema, type, linking, faults)
    const resolve = resolverOf(type, linking, faults)
    if (resolve === undefined) continue
    resolvers.set(type.name, resolve)
    for (const member of G.isObjectType(type) ? [type] : schema.getPossibleTypes(type)) members.add(member)
  }

  const service = new G.GraphQLObjectType({
    name: "_Service",
    fields: { sdl: { type: new G.GraphQLNonNull(G.GraphQLString) } }
  })
  const serviceField: FieldDraft = {
    type: new G.GraphQLNonNull(service),
    resolve: (_root, _args, _context, info) => ({ sdl: renderSubgraph(info.schema) })
  }
  const entities = members.size > 0 ? entitiesOf([...members], resolvers) : undefined
  const fields = { _service: serviceField, ...(entities && { _entities: entities.field }) }
  return {
    ...withQueryFields(withDefinitions(draft, linking, faults), fields, [service, ...(entities?.types ?? [])]),
    uses: [...(linking.link ? [linking.link] : []), ...draft.uses.filter((use) => !isFederationLink(use))],
    render: renderSubgraph
  }
}

/**
 * Makes a subgraph of an API, which then needs no query field of its own. `Api.render` gives the SDL that `_service`
 * serves. Apply it last, after any merging and renaming.
 */
export const subgraph = <R>(api: Api<R>, options: Options = {}): Api<R> =>
  makeApi({
    kind: "sealed",
    build: (faults) => {
      const draft = buildDraft(api, faults, { adoptsExtensions: true })
      return draft.isBroken ? draft : toSubgraph(draft, options, faults)
    }
  })
