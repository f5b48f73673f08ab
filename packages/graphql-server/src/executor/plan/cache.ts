import {
  defaultFieldResolver,
  type DocumentNode,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode
} from "graphql"
import { coercedVariables } from "../../internal/versions/execution.ts"
import type { ValidatedExecutionArgs } from "../../internal/versions/types.ts"
import { unchangedBuiltins } from "./builtins.ts"
import type { Reading } from "./field.ts"
import { Plan } from "./plan.ts"

/** The planned fields that one generation may hold, each of a few hundred bytes. */
const capacity = 50_000

/** The plans of one document. */
interface Variants {
  /** The variables of `@skip`, `@include` and `@defer`; undefined if plans cannot be shared between requests. */
  readonly deciding: ReadonlyArray<string> | undefined
  readonly operations: Map<OperationDefinitionNode, Map<string, Plan>>
  size: number
}

/**
 * The plans for one schema. They die with their documents, and are bounded by size besides: when the young
 * generation is full it becomes the old one, and what has not been used since is dropped. Unlike a list in order of
 * use, this needs no strong reference to a document.
 */
class PlanCache {
  readonly builtins = unchangedBuiltins()
  private young = new WeakMap<DocumentNode, Variants>()
  private old = new WeakMap<DocumentNode, Variants>()
  private size = 0

  variantsOf(document: DocumentNode): Variants {
    if (this.size > capacity) {
      this.old = this.young
      this.young = new WeakMap()
      this.size = 0
    }
    let variants = this.young.get(document)
    if (variants === undefined) {
      variants = this.old.get(document)
      if (variants === undefined || variants.size > capacity) {
        variants = { deciding: decidingVariables(document), operations: new Map(), size: 0 }
      }
      this.young.set(document, variants)
      this.size += variants.size
    }
    return variants
  }

  grow(variants: Variants, by: number): void {
    variants.size += by
    this.size += by
  }
}

const decidingDirectives = new Set(["skip", "include", "defer"])

const decidingVariables = (document: DocumentNode): ReadonlyArray<string> | undefined => {
  const names = new Set<string>()
  const sets: Array<SelectionSetNode> = []
  for (const definition of document.definitions) {
    // A fragment's arguments carry the request's values into the plan.
    if (definition.kind === Kind.FRAGMENT_DEFINITION && definition.variableDefinitions?.length) return undefined
    if ("selectionSet" in definition) sets.push(definition.selectionSet)
  }
  for (const { selections } of sets) {
    for (const selection of selections) {
      if (selection.kind !== Kind.FRAGMENT_SPREAD && selection.selectionSet) sets.push(selection.selectionSet)
      for (const directive of selection.directives ?? []) {
        if (!decidingDirectives.has(directive.name.value)) continue
        for (const { value } of directive.arguments ?? []) if (value.kind === Kind.VARIABLE) names.add(value.name.value)
      }
    }
  }
  return [...names]
}

const describe = (value: unknown): string =>
  typeof value === "string"
    ? JSON.stringify(value)
    : typeof value === "boolean" || value === null
      ? String(value)
      : typeof value

/** One request may ask for a plan for each of its root fields, and all have the same key. */
const keys = new WeakMap<object, { readonly kind: string; readonly key: string }>()

const keyFor = (
  variables: ValidatedExecutionArgs["variableValues"],
  kind: string,
  deciding: ReadonlyArray<string>
): string => {
  const known = keys.get(variables)
  if (known?.kind === kind) return known.key
  const key = [kind, ...deciding.map((name) => describe(coercedVariables(variables)[name]))].join()
  keys.set(variables, { kind, key })
  return key
}

const incrementalKeys: Record<Reading, string> = { properties: "a", typename: "b", nothing: "c" }

const caches = new WeakMap<GraphQLSchema, PlanCache>()

export const planFor = (args: ValidatedExecutionArgs, incremental: boolean, isTraced: boolean): Plan => {
  const reading: Reading = isTraced
    ? "nothing"
    : args.fieldResolver === defaultFieldResolver
      ? "properties"
      : "typename"
  let found = caches.get(args.schema)
  if (found?.builtins !== unchangedBuiltins()) caches.set(args.schema, (found = new PlanCache()))
  const cache = found
  const variants = cache.variantsOf(args.document)
  if (variants.deciding === undefined) return new Plan(incremental, reading, () => {})

  let key: string = incremental ? incrementalKeys[reading] : reading
  if (variants.deciding.length > 0) key = keyFor(args.variableValues, key, variants.deciding)
  let plans = variants.operations.get(args.operation)
  if (plans === undefined) variants.operations.set(args.operation, (plans = new Map()))
  let plan = plans.get(key)
  if (plan === undefined) {
    plans.set(key, (plan = new Plan(incremental, reading, cache.grow.bind(cache, variants))))
    cache.grow(variants, 1 + (key.length >> 8))
  }
  return plan
}
