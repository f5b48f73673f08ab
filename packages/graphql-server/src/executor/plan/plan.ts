import type { FieldNode, GraphQLObjectType, OperationDefinitionNode } from "graphql"
import { fieldOf } from "../../internal/versions/execution.ts"
import { collectFields, type DeferUsage, type Occurrence, type Request } from "./collectFields.ts"
import { Field, type Reading } from "./field.ts"
import { Selection } from "./selection.ts"

const noDefers: ReadonlySet<DeferUsage> = new Set()

/**
 * One operation, for one choice of the variables that decide what it selects. It grows as its nodes are first used,
 * and takes nothing else from the request that happens to use them.
 */
export class Plan {
  /** Whether `@defer` and `@stream` count. */
  readonly incremental: boolean
  private readonly reading: Reading
  private readonly onGrow: (fields: number) => void
  private rootSelection: Selection | undefined = undefined

  constructor(incremental: boolean, reading: Reading, onGrow: (fields: number) => void) {
    this.incremental = incremental
    this.reading = reading
    this.onGrow = onGrow
  }

  root(request: Request, type: GraphQLObjectType, operation: OperationDefinitionNode): Selection {
    const parent = { node: operation, defer: undefined, variables: undefined }
    return (this.rootSelection ??= this.select(request, type, [parent], noDefers, operation.operation === "mutation"))
  }

  /**
   * Plans what `parents` select on a type. The fields under exactly the `current` defers are the node's own; the
   * rest are its deferred parts. Serial fields are not read ahead of their turn.
   */
  select(
    request: Request,
    type: GraphQLObjectType,
    parents: Parameters<typeof collectFields>[2],
    current: ReadonlySet<DeferUsage>,
    serial: boolean
  ): Selection {
    const collected = collectFields(request, type, parents, this.incremental)
    const parts = [{ defers: current, fields: [] as Array<Field> }]
    const partsByDefers = new Map([[keyOf(current), parts[0]]])
    let size = 1
    for (const occurrences of collected.fields.values()) {
      const defers = outermostDefers(occurrences)
      const key = keyOf(defers)
      let part = partsByDefers.get(key)
      if (part === undefined) {
        parts.push((part = { defers, fields: [] }))
        partsByDefers.set(key, part)
      }
      const definition = fieldOf(request.schema, type, occurrences[0].node.name.value)
      if (definition === undefined) continue
      part.fields.push(
        new Field(
          this,
          type,
          definition,
          occurrences,
          part.defers,
          serial && this.reading === "properties" ? "typename" : this.reading
        )
      )
      size += occurrences.length
    }
    this.onGrow(size)
    const deferred = parts
      .slice(1)
      .map(({ defers, fields }) => ({ defers, selection: new Selection(type, fields, [], []) }))
    return new Selection(type, parts[0].fields, collected.defers, deferred)
  }
}

/** The defers that deliver a field: none if it also occurs undeferred, and never one inside another of them. */
const outermostDefers = (occurrences: ReadonlyArray<Occurrence<FieldNode>>): ReadonlySet<DeferUsage> => {
  if (occurrences.some(({ defer }) => defer === undefined)) return noDefers
  const defers = new Set(occurrences.map(({ defer }) => defer!))
  const isInner = ({ parent }: DeferUsage): boolean => parent !== undefined && (defers.has(parent) || isInner(parent))
  return new Set([...defers].filter((defer) => !isInner(defer)))
}

const serials = new WeakMap<DeferUsage, number>()
let nextSerial = 0

const serialOf = (defer: DeferUsage): number => serials.get(defer) ?? serials.set(defer, nextSerial++).get(defer)!

/** The same for equal sets. */
const keyOf = (defers: ReadonlySet<DeferUsage>): string =>
  defers.size === 0
    ? ""
    : Array.from(defers, serialOf)
        .sort((a, b) => a - b)
        .join()
