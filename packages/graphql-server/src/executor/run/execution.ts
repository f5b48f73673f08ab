import { Duration } from "effect"
import { GraphQLError, type GraphQLResolveInfo, type ValidatedExecutionArgs } from "graphql"
import type { Items } from "../incremental/items.ts"
import type { Work } from "../incremental/work.ts"
import type { Column } from "./column.ts"
import { Engine, type EngineOptions } from "./engine.ts"
import { fieldPath, type MapError } from "./errors.ts"
import { Infos } from "./info.ts"
import type { Payload } from "./payload.ts"
import { handleRejections } from "./rejections.ts"
import type { Tally } from "./tally.ts"
import { isPromise } from "./values.ts"
import type { Wait } from "./wait.ts"

/** How many more fields and list items a result may have. Several executions may share one. */
export interface Budget {
  left: number
  readonly error: () => Error
}

export interface Options extends EngineOptions {
  readonly budget?: Budget | undefined
  readonly tally?: Tally | undefined
  readonly mapError?: MapError | undefined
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
  readonly waits = new Set<Wait>()
  /** False until a null has bubbled or the execution has stopped, and until then no place needs checking. */
  hasNulls = false
  /** The deferred and streamed work that each payload has found. */
  found: Map<Payload, Work> | undefined = undefined
  /** The asynchronous lists that have been opened and not closed. */
  openItems: Set<Items> | undefined = undefined
  /** Told when the execution cannot go on at all. */
  onAbort: (reason: unknown) => void = ignore
  isStopped = false
  private stopping: Array<() => void> | undefined = undefined
  private needsSweep = false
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
    return this.infos.make(column.field, fieldPath(column.pathOf(place)))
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
    return this.options.mapError !== undefined && error instanceof GraphQLError ? new TypeError(error.message) : error
  }

  /** Accounts for values that are about to be made. Past the budget it throws, which ends the whole execution. */
  spend(values: number): void {
    const budget = this.options.budget
    if (budget !== undefined && (budget.left -= values) < 0) throw budget.error()
  }

  /** Part of the response is no longer wanted. What waits beneath it is cancelled in one sweep for many nulls. */
  nulled(): void {
    this.hasNulls = true
    if (this.needsSweep || this.waits.size === 0) return
    this.needsSweep = true
    this.engine.soon(this)
  }

  /** The sweep. */
  step(): void {
    if (!this.needsSweep) return
    this.needsSweep = false
    for (const wait of this.waits) wait.sweep()
  }

  /** Lets go of a value that will not be completed, without leaving a rejection unhandled. */
  discard(value: unknown): void {
    if (Array.isArray(value)) for (const item of value) this.discard(item)
    else {
      if (isPromise(value)) this.infos.track(value)
      handleRejections(value)
    }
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

  /** Interrupts whatever is outstanding, and calls back when its finalizers have run. */
  stop(reason: unknown, onStopped: () => void): void {
    if (this.isStopped) return this.stopping === undefined ? onStopped() : void this.stopping.push(onStopped)
    const stopping = (this.stopping = [onStopped])
    this.isStopped = this.hasNulls = this.needsSweep = true
    this.madeInfos?.abort(reason)
    this.step()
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
