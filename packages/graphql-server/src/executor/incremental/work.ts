/** What a payload can find that is to be delivered after it. */
import type { GraphQLError, ResponsePath } from "graphql"
import type { Row } from "../plan/rows.ts"
import type { Selection } from "../plan/selection.ts"
import type { Level } from "../run/column.ts"
import type { Execution } from "../run/execution.ts"
import { Payload } from "../run/payload.ts"
import type { ItemStream } from "./itemStream.ts"

/** One `@defer` at one place in the response. */
export class Fragment {
  readonly path: ResponsePath | undefined
  readonly label: string | undefined
  readonly parent: Fragment | undefined
  readonly children: Array<Fragment> = []
  /** Those that have not been delivered. Fragments that overlap share the groups of their common fields. */
  readonly groups = new Set<FieldGroup>()
  /** How many of those are not done, and the error of the first that has failed. */
  unfinished = 0
  error: GraphQLError | undefined = undefined
  /** Given when the client is told of the fragment. */
  id: string | undefined = undefined
  isClosed = false

  constructor(path: ResponsePath | undefined, label: string | undefined, parent: Fragment | undefined) {
    this.path = path
    this.label = label
    this.parent = parent
  }
}

/** The fields of one row that are deferred by the same fragments. */
export class FieldGroup extends Payload {
  readonly fragments: ReadonlyArray<Fragment>
  readonly selection: Selection
  readonly source: unknown
  /** The row that the fields belong to. */
  readonly level: Level
  readonly index: number
  state: "found" | "started" | "done" = "found"
  data: Row = {}
  /** Those that this group has found, which the client can be told of only with its data. */
  streams: ReadonlyArray<ItemStream> = []

  constructor(fragments: ReadonlyArray<Fragment>, selection: Selection, source: unknown, level: Level, index: number) {
    super(level.pathOf(index), () => {})
    this.fragments = fragments
    this.selection = selection
    this.source = source
    this.level = level
    this.index = index
  }
}

export interface Work {
  readonly fragments: Array<Fragment>
  readonly groups: Array<FieldGroup>
  readonly streams: Array<ItemStream>
}

const found = new WeakMap<Payload, Work>()

export const workOf = (execution: Execution, payload: Payload): Work => {
  execution.hasLaterWork = true
  if (!found.has(payload)) found.set(payload, { fragments: [], groups: [], streams: [] })
  return found.get(payload)!
}

/** The work that a payload has found since this was last asked. */
export const takeWork = (payload: Payload): Work => {
  const work = found.get(payload) ?? { fragments: [], groups: [], streams: [] }
  found.delete(payload)
  return work
}

/** Throws unless the execution can deliver in parts. */
export const assertIncremental = (execution: Execution, directive: "defer" | "stream"): void => {
  if (execution.args.operation.operation === "subscription") {
    throw execution.violation(
      `\`@${directive}\` directive not supported on subscription operations. Disable \`@${directive}\` by setting the \`if\` argument to \`false\`.`
    )
  }
  if (execution.options.incremental === "refuse") {
    const reason = new Error(
      "Executing this GraphQL operation would unexpectedly produce multiple payloads (due to @defer or @stream directive)"
    )
    execution.onAbort(reason)
    throw reason
  }
}
