import { type Cause, Duration } from "effect"
import { GraphQLError, type GraphQLResolveInfo } from "graphql"
import { isGraphQLError } from "../../internal/otherCopies.ts"
import { formsOf } from "../../internal/forms.ts"
import type { ValidatedExecutionArgs } from "../../internal/versions/types.ts"
import { selectsBatchField } from "../batchResolver.ts"
import { channels, isHeard } from "../diagnostics.ts"
import type { Field } from "../plan/field.ts"
import type { Budget } from "./budget.ts"
import { type Column, fieldPath, type Level } from "./column.ts"
import { Engine, type EngineOptions } from "./engine.ts"
import { Infos } from "./info.ts"
import type { Payload } from "./payload.ts"
import { handleRejections, storedItems } from "./rejections.ts"
import type { Tally } from "./tally.ts"
import { isPromise } from "./values.ts"

/** Chooses the error that a client sees. A typed failure is a `Fail`; all else that can go wrong is a `Die`. */
export type MapError = (cause: Cause.Cause<unknown>, info: GraphQLResolveInfo) => Error

/** The containers that nulls have replaced, by level. */
export type Nulled = ReadonlyMap<Level, ReadonlyArray<number>>

/** Places of the response whose values are still to come. */
export interface Waiting {
  /** Cancels the places beneath those containers, or else all. */
  sweep(nulled: Nulled | undefined): void
}

export interface Options extends EngineOptions {
  readonly budget?: Budget | undefined
  readonly tally?: Tally | undefined
  readonly mapError?: MapError | undefined
  /** Told of each failure that the response has no room for. */
  readonly onUnreported?: ((cause: Cause.Cause<unknown>, coordinate: string) => void) | undefined
  /** Told of each failure that a field shows as data. */
  readonly onFailureAsData?: ((failure: unknown, info: GraphQLResolveInfo) => void) | undefined
  /** What `@defer` and `@stream` do: deliver in parts, count for nothing, or make the execution fail. */
  readonly incremental: "deliver" | "ignore" | "refuse"
}

/**
 * Note [Closures in properties]
 *
 * V8 takes `object.name = () => …` for the definition of a method, and allocates that function in the old generation.
 * There it keeps all that it closes over alive until a major collection, which here would be every response. So a
 * function that is made for each request is given a name first, or is bound.
 */
const ignore = (): void => {}

/** What all the steps of one execution share. */
export class Execution {
  readonly args: ValidatedExecutionArgs
  readonly options: Options
  readonly engine: Engine
  readonly waits = new Set<Waiting>()
  /** False until a null has bubbled or the execution has stopped, and until then no place needs checking. */
  hasNulls = false
  /** Whether any payload has found work for `@defer` or `@stream`. */
  hasLaterWork = false
  /** The asynchronous lists that have been opened and not closed. */
  openItems: Set<{ close(): void }> | undefined = undefined
  /** Told when the execution cannot go on at all. */
  onAbort: (reason: unknown) => void = ignore
  /** Told if the execution is stopped before it has a result. */
  onGivenUp: Array<(reason: unknown) => void> | undefined = undefined
  isStopped = false
  /** Whether each resolver call is published. It is decided once, since the plan depends on it. */
  readonly isTraced: boolean = isHeard(channels.resolve)
  /** While this is set, a column with Effects puts its start here. See Note [Lists that grow]. */
  postponed: Array<() => void> | undefined = undefined
  private stopping: Array<() => void> | undefined = undefined
  /** The containers that nulls have replaced since the last sweep, by level. */
  private unswept: Map<Level, Array<number>> | undefined = undefined
  private madeInfos: Infos | undefined = undefined

  constructor(args: ValidatedExecutionArgs, options: Options) {
    this.args = args
    this.options = options
    this.engine = new Engine(options)
  }

  get infos(): Infos {
    if (this.madeInfos === undefined) {
      this.madeInfos = new Infos(this.args)
      if (this.isStopped) this.madeInfos.abort(undefined)
    }
    return this.madeInfos
  }

  get maxWaitMillis(): number {
    return Duration.toMillis(this.options.maxWait ?? 10)
  }

  infoAt(column: Column, place: number): GraphQLResolveInfo {
    return this.infos.at(column.field, fieldPath(column.pathOf(place)))
  }

  /** Whether the columns beneath a field should stay whole, for the sake of a batch resolver there. */
  selectsBatchResolver(field: Field): boolean {
    if (formsOf(this.args.fieldResolver).batch !== undefined) return true
    return (field.selectsBatchResolver ??= selectsBatchField(this.args, field.nodes))
  }

  isNulled(column: Column, place: number): boolean {
    return this.hasNulls && (this.isStopped || column.isNulled(place))
  }

  /** An error that quotes no result. graphql-js throws a plain Error, which hosts mask; `mapError` may show it. */
  violation(message: string): Error {
    return this.options.mapError === undefined ? new Error(message) : new GraphQLError(message)
  }

  /** The reverse of `violation`: graphql-js shows this error, but it may quote the result, so `mapError` masks it. */
  misfit(error: unknown): unknown {
    return this.options.mapError !== undefined && isGraphQLError(error) ? new TypeError(error.message) : error
  }

  /** Accounts for values and bytes of the response. Past the budget it throws, which ends the whole execution. */
  spend(values: number, bytes: number): void {
    this.options.budget?.spend(values, bytes)
  }

  /** A container is no longer wanted. What waits beneath it is cancelled in one sweep for many nulls. */
  nulled(level: Level, index: number): void {
    this.hasNulls = true
    if (this.waits.size === 0) return
    if (this.unswept === undefined) this.engine.soon(this)
    const unswept = (this.unswept ??= new Map())
    if (unswept.get(level)?.push(index) === undefined) unswept.set(level, [index])
  }

  /** A payload that has begun is no longer wanted. */
  drop(payload: Payload): void {
    payload.isDropped = this.hasNulls = true
    if (payload.root !== undefined) this.nulled(payload.root.level, payload.root.index)
  }

  /** The sweep. */
  step(): void {
    const { unswept } = this
    if (unswept === undefined) return
    this.unswept = undefined
    for (const wait of this.waits) wait.sweep(unswept)
  }

  /** Lets go of a value that will not be completed, without leaving a rejection unhandled. */
  discard(value: unknown): void {
    if (isPromise(value)) {
      this.infos.track(value)
      handleRejections(this.promiseOf(value))
    } else if (Array.isArray(value)) for (const item of storedItems(value)) this.discard(item)
    else handleRejections(value)
  }

  promiseOf(thenable: PromiseLike<unknown>): Promise<unknown> {
    return this.madeInfos?.promiseOf(thenable) ?? Promise.resolve(thenable)
  }

  /** Runs a part of the execution that nothing on the stack can catch for. What escapes is no field's error. */
  guard(action: () => void): void {
    try {
      action()
    } catch (error) {
      this.onAbort(error)
    }
  }

  /** As `stop`, when there is a result. */
  finish(onStopped: () => void): void {
    this.onGivenUp = undefined
    this.stop(undefined, onStopped)
  }

  /** Interrupts whatever is outstanding, and calls back when its finalizers have run. */
  stop(reason: unknown, onStopped: () => void): void {
    if (this.isStopped) return this.stopping === undefined ? onStopped() : void this.stopping.push(onStopped)
    const stopping = (this.stopping = [onStopped])
    this.isStopped = this.hasNulls = true
    this.onGivenUp?.forEach((tell) => tell(reason ?? new Error("The execution was interrupted.")))
    this.madeInfos?.abort(reason)
    for (const wait of this.waits) wait.sweep(undefined)
    this.openItems?.forEach((items) => items.close())
    this.engine.close(() => {
      const hook = this.args.hooks?.asyncWorkFinished
      if (hook !== undefined) this.infos.whenSettled(() => callHook(() => hook({ validatedExecutionArgs: this.args })))
      this.stopping = undefined
      for (const callback of stopping) callback()
    })
  }
}

const callHook = (hook: () => void): void => {
  try {
    hook()
  } catch {
    // As in graphql-js, a hook has no say in the result.
  }
}
