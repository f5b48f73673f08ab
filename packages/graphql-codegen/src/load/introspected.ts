/** The SDL definitions that an introspection result stands for. */
import { Predicate } from "effect"
import * as G from "graphql"
import { metaFields } from "./builtIns.ts"
import { LoadError, messageOf } from "./loaded.ts"

type Json = Readonly<Record<string, unknown>>

const lists = ["types", "directives", "fields", "inputFields", "enumValues", "args"]

const coordinateOf = (owner: string, list: string, name: unknown): string => {
  if (list === "types") return `${name}`
  if (list === "directives") return `@${name}`
  return list === "args" ? `${owner}(${name}:)` : `${owner}.${name}`
}

/** Servers differ in how they say "none": some send "" for a reason or a URL, and some deprecate without a reason. */
const reasonOf = ({ isDeprecated, deprecationReason }: Json): unknown => {
  if (isDeprecated === true) return deprecationReason ?? G.DEFAULT_DEPRECATION_REASON
  return isDeprecated === false ? undefined : deprecationReason || undefined
}

/** Evens out an element and all within it, and moves their defaults to `defaults`, by coordinate. */
const tidy = (element: Json, coordinate: string, defaults: Map<string, unknown>): Json => {
  if (Predicate.isNotNullish(element.defaultValue)) defaults.set(coordinate, element.defaultValue)
  const children = lists.flatMap((list) => {
    const items = element[list]
    if (!Array.isArray(items)) return []
    const own = items.filter((item) => list !== "fields" || !metaFields.includes(item?.name))
    const each = (item: unknown): unknown =>
      Predicate.isObject(item) ? tidy(item, coordinateOf(coordinate, list, item.name), defaults) : item
    return [[list, own.map(each)]]
  })
  return {
    ...element,
    ...Object.fromEntries(children),
    defaultValue: undefined,
    deprecationReason: reasonOf(element),
    specifiedByURL: element.specifiedByURL || element.specifiedByUrl || undefined
  }
}

/** Written out always, since a type may be named like a root without being one. */
const rootsOf = (schema: G.GraphQLSchema): Array<G.SchemaDefinitionNode> => {
  const operationTypes = Object.values(G.OperationTypeNode).flatMap((operation) => {
    const root = schema.getRootType(operation)
    if (!root) return []
    const type = { kind: G.Kind.NAMED_TYPE, name: { kind: G.Kind.NAME, value: root.name } } as const
    return { kind: G.Kind.OPERATION_TYPE_DEFINITION, operation, type } as const
  })
  const value = schema.description
  const described = value ? { description: { kind: G.Kind.STRING, value } as const } : {}
  return operationTypes.length === 0 ? [] : [{ kind: G.Kind.SCHEMA_DEFINITION, operationTypes, ...described }]
}

/**
 * `buildClientSchema` checks the shape as it reads. The defaults go around it, because on graphql 16 it drops a faulty
 * one, and on either version it does not say whose default it could not parse.
 */
export const definitionsOf = (introspected: unknown, origin: string): Array<G.DefinitionNode> => {
  const defaults = new Map<string, unknown>()
  const data: unknown = { __schema: tidy(introspected as Json, "", defaults) }
  const schema = G.buildClientSchema(data as G.IntrospectionQuery)
  const literalAt = (coordinate: string): G.ConstValueNode => {
    const given = defaults.get(coordinate)
    try {
      return G.parseConstValue(String(given), { noLocation: true })
    } catch (error) {
      throw new LoadError(
        `${origin}: The default of "${coordinate}" is ${JSON.stringify(given)}, which is no GraphQL value. ${messageOf(error)}`
      )
    }
  }
  const sdl = G.printSchema(schema)
  if (sdl === "") return []
  const document = G.visit(G.parse(sdl, { noLocation: true }), {
    SchemaDefinition: () => null,
    InputValueDefinition: {
      leave: (node, _key, _parent, path, ancestors) => {
        const owner = ancestors
          .flatMap((above) => ("name" in above ? `${"locations" in above ? "@" : ""}${above.name?.value}` : []))
          .join(".")
        const coordinate = coordinateOf(owner, path.at(-2) === "arguments" ? "args" : "fields", node.name.value)
        return defaults.has(coordinate) ? { ...node, defaultValue: literalAt(coordinate) } : undefined
      }
    }
  })
  return [...rootsOf(schema), ...document.definitions]
}
