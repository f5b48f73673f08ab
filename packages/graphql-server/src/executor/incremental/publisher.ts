/**
 * Note [Incremental delivery]
 *
 * A payload finds work: fragments, the groups of fields that they defer, and streams. The client is told of a
 * fragment (`pending`) when the payload that found it and the fragment around it have been delivered, and gets it
 * (`incremental`, `completed`) when all its groups are done. Work starts only while the consumer asks for the next
 * result, and groups with the same selection that start together are one step, so they batch across list items.
 */
import { type ExecutionResult, type GraphQLError, responsePathAsArray } from "graphql"
import type {
  ExperimentalIncrementalExecutionResults,
  IncrementalResult,
  SubsequentIncrementalExecutionResult
} from "../../internal/versions/types.ts"
import { generatorOf } from "../generator.ts"
import type { Selection } from "../plan/selection.ts"
import { Level } from "../run/column.ts"
import type { Execution } from "../run/execution.ts"
import type { Payload } from "../run/payload.ts"
import { executeRows } from "../run/step.ts"
import type { ItemStream } from "./itemStream.ts"
import { noteExecution } from "./origin.ts"
import { type FieldGroup, type Fragment, takeWork } from "./work.ts"

type Pending = NonNullable<SubsequentIncrementalExecutionResult["pending"]>[number]
type Completed = NonNullable<SubsequentIncrementalExecutionResult["completed"]>[number]

const withErrors = <A extends object>(entry: A, errors: ReadonlyArray<GraphQLError>): A =>
  errors.length > 0 ? { ...entry, errors } : entry

class Publisher {
  readonly pending: Array<Pending> = []
  private readonly incremental: Array<IncrementalResult> = []
  private readonly completed: Array<Completed> = []
  private readonly execution: Execution
  private readonly streams = new Map<ItemStream, string>()
  /** The streams that may have something to give, and those that may read on, so that a result does not ask them all. */
  private readonly stirred = new Set<ItemStream>()
  private readonly toRead = new Set<ItemStream>()
  private readonly toStart: Array<FieldGroup> = []
  private openFragments = 0
  private nextId = 0
  private isFinished = false
  private wake: () => void = () => {}

  constructor(execution: Execution) {
    this.execution = execution
  }

  /** Takes in the work of a payload that the client has, or is getting now. */
  adoptDelivered(payload: Payload): void {
    const { roots, streams } = this.adopt(payload)
    for (const fragment of roots) this.announce(fragment)
    for (const stream of streams) this.open(stream)
  }

  async next(): Promise<SubsequentIncrementalExecutionResult | undefined> {
    while (!this.isFinished) {
      const changed = new Promise<void>((resolve) => (this.wake = resolve))
      this.startWork()
      for (const stream of this.stirred) this.takeItems(stream)
      const hasNext = this.openFragments + this.streams.size > 0
      if (hasNext && this.incremental.length + this.completed.length === 0) {
        await changed
        continue
      }
      if (!hasNext) await this.stop(undefined)
      const parts = Object.entries({ pending: this.pending, incremental: this.incremental, completed: this.completed })
      return {
        hasNext,
        ...Object.fromEntries(parts.filter(([, list]) => list.length > 0).map(([name, list]) => [name, list.splice(0)]))
      }
    }
    return undefined
  }

  stop(reason: unknown): Promise<void> {
    this.isFinished = true
    this.wake()
    return new Promise((resolve) => this.execution.stop(reason, resolve))
  }

  private adopt(payload: Payload): { readonly roots: Array<Fragment>; readonly streams: Array<ItemStream> } {
    const { fragments, groups, streams } = takeWork(payload)
    for (const fragment of fragments) {
      if (fragment.parent?.isClosed) fragment.isClosed = true
      else fragment.parent?.children.push(fragment)
    }
    for (const group of groups) {
      if (group.level.isNulled(group.index)) continue
      for (const fragment of group.fragments) {
        if (fragment.isClosed) continue
        fragment.groups.add(group)
        fragment.unfinished++
      }
      if (group.fragments.some(isAnnounced)) this.toStart.push(group)
    }
    for (const stream of streams) if (stream.isNulled) stream.close()
    return {
      roots: fragments.filter(({ parent }) => parent === undefined),
      streams: streams.filter(({ isNulled }) => !isNulled)
    }
  }

  private open(stream: ItemStream): void {
    this.streams.set(stream, this.addPending(stream))
    this.toRead.add(stream)
  }

  private addPending({ path, label }: Fragment | ItemStream): string {
    const id = String(this.nextId++)
    this.pending.push({ id, path: responsePathAsArray(path), ...(label === undefined ? {} : { label }) })
    return id
  }

  /** A fragment with nothing to deliver is passed over for those inside it. */
  private announce(fragment: Fragment): void {
    if (fragment.groups.size === 0) {
      fragment.isClosed = true
      return fragment.children.forEach((child) => this.announce(child))
    }
    fragment.id = this.addPending(fragment)
    this.openFragments++
    for (const group of fragment.groups) this.toStart.push(group)
    this.settle(fragment)
  }

  private startWork(): void {
    const { execution } = this
    while (this.toStart.length > 0) {
      const fresh = [...new Set(this.toStart.splice(0))].filter((group) => group.state === "found" && !group.isDropped)
      for (const [selection, groups] of bySelection(fresh)) {
        const sources = groups.map((group) => group.source)
        execution.spend(sources.length * selection.fields.length, sources.length * selection.bytes)
        const built = selection.build(sources)
        const level = new Level(undefined, built.rows, groups)
        groups.forEach((group, index) => {
          group.root = { level, index }
          group.state = "started"
          group.data = built.rows[index]
          group.onSettled = () => this.groupDone(group)
          group.hold(1)
        })
        executeRows(execution, level, selection, sources, built)
        for (const group of groups) group.release(1)
      }
    }
    for (const stream of this.toRead) {
      this.toRead.delete(stream)
      stream.read(() => {
        this.stirred.add(stream)
        this.wake()
      })
    }
    execution.engine.flush()
  }

  private groupDone(group: FieldGroup): void {
    if (this.isFinished) return
    group.state = "done"
    if (group.fatal === undefined && !group.isDropped) group.streams = this.adopt(group).streams
    else this.abandon(group)
    for (const fragment of group.fragments) {
      fragment.unfinished--
      fragment.error ??= group.fatal
    }
    for (const fragment of group.fragments) this.settle(fragment)
    this.wake()
  }

  /** Completes an announced fragment, if one of its groups has failed or all are done. */
  private settle(fragment: Fragment): void {
    if (!isAnnounced(fragment)) return
    const { unfinished, error } = fragment
    if (unfinished > 0 && error === undefined) return
    this.openFragments--
    this.completed.push(withErrors({ id: fragment.id! }, error === undefined ? [] : [error]))
    if (error !== undefined) return this.drop(fragment)
    for (const group of fragment.groups) this.deliver(group)
    fragment.isClosed = true
    for (const child of fragment.children) this.announce(child)
  }

  /** The data goes under the deepest fragment that the client knows, which keeps `subPath` short. */
  private deliver(group: FieldGroup): void {
    const depthOf = (fragment: Fragment): number => responsePathAsArray(fragment.path).length
    const best = group.fragments.filter(isAnnounced).reduce((a, b) => (depthOf(b) > depthOf(a) ? b : a))
    const subPath = responsePathAsArray(group.path).slice(depthOf(best))
    this.incremental.push({
      ...withErrors({ id: best.id!, data: group.data }, group.errors),
      ...(subPath.length > 0 ? { subPath } : {})
    })
    for (const fragment of group.fragments) fragment.groups.delete(group)
    for (const stream of group.streams) this.open(stream)
  }

  /** Gives up a fragment, those inside it, and the groups that no other fragment needs. */
  private drop(fragment: Fragment): void {
    fragment.isClosed = true
    for (const group of fragment.groups) {
      if (group.fragments.every(({ isClosed }) => isClosed)) this.abandon(group)
    }
    for (const child of fragment.children) this.drop(child)
  }

  private abandon(group: FieldGroup): void {
    this.execution.drop(group)
    for (const stream of [...group.streams, ...this.adopt(group).streams]) stream.close()
  }

  private takeItems(stream: ItemStream): void {
    this.stirred.delete(stream)
    const id = this.streams.get(stream)
    if (id === undefined) return
    const { items, end } = stream.take()
    if (items.length > 0) {
      const errors = items.flatMap((item) => item.errors)
      this.incremental.push(withErrors({ id, items: items.map((item) => item.value) }, errors))
      for (const item of items) this.adoptDelivered(item)
    }
    if (end === undefined) return void this.toRead.add(stream)
    this.completed.push(withErrors({ id }, end.error === undefined ? [] : [end.error]))
    this.streams.delete(stream)
    stream.close()
  }
}

const bySelection = (groups: ReadonlyArray<FieldGroup>): Map<Selection, Array<FieldGroup>> => {
  const steps = new Map(groups.map((group): [Selection, Array<FieldGroup>] => [group.selection, []]))
  for (const group of groups) steps.get(group.selection)!.push(group)
  return steps
}

const isAnnounced = (fragment: Fragment): boolean => fragment.id !== undefined && !fragment.isClosed

/** The initial result with what follows it; undefined if nothing does. */
export const publish = (
  execution: Execution,
  initial: Payload,
  result: ExecutionResult
): ExperimentalIncrementalExecutionResults | undefined => {
  const publisher = new Publisher(execution)
  publisher.adoptDelivered(initial)
  if (publisher.pending.length === 0) return undefined
  noteExecution(execution, result.data!)
  const subsequentResults = generatorOf(publisher, execution.args.externalAbortSignal)
  execution.onAbort = (reason) => subsequentResults.abort(reason)
  return {
    initialResult: { ...result, data: result.data!, pending: publisher.pending.splice(0), hasNext: true },
    subsequentResults
  }
}
