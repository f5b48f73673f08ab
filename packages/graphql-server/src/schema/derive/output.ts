import { Predicate, SchemaAST, Stream } from "effect"
import { getNullableType, GraphQLNonNull, type GraphQLOutputType } from "graphql"
import type { GraphQLNullableOutputType } from "../../internal/versions/types.ts"
import { type Present, presentResult } from "../resolve/resolvers.ts"
import type { Registry } from "./registry.ts"
import { placeholder, type Site } from "./sites.ts"

/** A Schema in an output position. Most values need no `present`, and their fields then need no resolver. */
export interface Output<Type = GraphQLOutputType> {
  readonly type: Type
  readonly present?: Present | undefined
}

export const nullable = (output: Output): Output => ({ ...output, type: getNullableType(output.type) })

export const unlessNullish = (present: Present | undefined): Present | undefined =>
  present && ((value) => (value === null || value === undefined ? null : present(value)))

/** An item that does not fit fails alone. */
const presentItem = (item: unknown, present: Present): unknown => {
  try {
    return presentResult(item, present)
  } catch (defect) {
    return defect instanceof Error ? defect : new Error("An item does not fit its type.", { cause: defect })
  }
}

export const eachItem =
  (present: Present): Present =>
  (items) => {
    const each = (item: unknown): unknown => presentItem(item, present)
    if (Array.isArray(items)) return items.map(each)
    if (Stream.isStream(items)) return Stream.map(items, each)
    if (Predicate.hasProperty(items, Symbol.asyncIterator)) {
      return (async function* () {
        for await (const item of items as AsyncIterable<unknown>) yield each(item)
      })()
    }
    if (!Predicate.hasProperty(items, Symbol.iterator)) return items
    return (function* () {
      for (const item of items as Iterable<unknown>) yield each(item)
    })()
  }

export const required = (type: GraphQLNullableOutputType, present?: Present): Output => ({
  type: new GraphQLNonNull(type),
  present
})

/** Reports a fault, and gives what lets derivation go on. */
export const faulty = (registry: Registry, site: Site, message: string): Output => {
  registry.fault(site.coordinate, message)
  return { type: placeholder }
}

/** Derives the Schema of a key or a member, which may lead to any kind of type. */
export type DeriveOutput = (ast: SchemaAST.AST, site: Site) => Output
