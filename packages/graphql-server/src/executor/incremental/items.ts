import { Query } from "@sycorax/effect-query"
import type * as Driver from "@sycorax/effect-query/driver"
import { Channel, Effect, Exit, Pull, Scope, Stream } from "effect"
import type { Execution } from "../run/execution.ts"
import { handleRejections } from "../run/rejections.ts"
import { isAsyncIterable } from "../run/values.ts"
import { ReusedRows } from "./reusedRows.ts"

type Chunk = ReadonlyArray<unknown>

/** Where items come from, a chunk at a time; undefined ends them. */
interface Supply {
  readonly next: Effect.Effect<Chunk | undefined, unknown, unknown>
  readonly close: Effect.Effect<void>
}

const ignore = (): void => {}

/** Closes an iterator, without waiting: an async generator answers only after the `next` that it may be stuck in. */
export const leave = (iterator: Iterator<unknown> | AsyncIterator<unknown>): void =>
  void (async () => iterator.return?.())().catch(ignore)

const fromIterator = (iterator: AsyncIterator<unknown>): Supply => {
  let isDone = false
  return {
    next: Effect.promise(async () => {
      const { done, value } = await iterator.next()
      isDone = done === true
      // By now the reader may have left.
      handleRejections(value)
      return done ? undefined : [value]
    }),
    close: Effect.sync(() => void (isDone || leave(iterator)))
  }
}

const fromStream = (stream: Stream.Stream<unknown, unknown, unknown>): Supply => {
  const scope = Scope.makeUnsafe()
  let pull: Effect.Effect<Chunk, unknown, unknown> | undefined
  const begin = Effect.flatMap(Channel.toPullScoped(Stream.toChannel(stream), scope), (made) => (pull = made))
  return {
    next: Pull.catchDone(
      Effect.suspend(() => pull ?? begin),
      () => Effect.succeed(undefined)
    ),
    close: Effect.ignoreCause(Scope.close(scope, Exit.void), { log: true })
  }
}

/** Enough for a batch, and little enough for an endless generator. */
const syncChunkSize = 100

export const fromSyncIterator = (iterator: Iterator<unknown>, isGathered: boolean): Supply => {
  let isDone = false
  let failure: { readonly error: unknown } | undefined
  const next = Query.suspend(() => {
    const chunk: Array<unknown> = []
    const reused = new ReusedRows()
    try {
      while (!isDone && chunk.length < (isGathered ? syncChunkSize : 1)) {
        const step = iterator.next()
        if (step.done) isDone = true
        else reused.push(chunk, step.value)
      }
    } catch (error) {
      isDone = true
      failure = { error }
    }
    // The items before a failure are delivered first.
    return chunk.length > 0
      ? Exit.succeed(chunk)
      : failure === undefined
        ? Exit.succeed(undefined)
        : Exit.die(failure.error)
  })
  return { next, close: Effect.sync(() => void (isDone || leave(iterator))) }
}

export const exhausted: Supply = { next: Exit.succeed(undefined), close: Effect.void }

export const asyncSupplyOf = (value: unknown): Supply | undefined =>
  Stream.isStream(value)
    ? fromStream(value)
    : isAsyncIterable(value)
      ? fromIterator(value[Symbol.asyncIterator]())
      : undefined

/** The items of a list that are still to be read. The execution closes it at its end, if nothing has before. */
export class Items {
  private readonly execution: Execution
  private readonly supply: Supply
  /** Read and not yet used. */
  private spare: Chunk
  private reading: Driver.Tasks | undefined = undefined

  constructor(execution: Execution, supply: Supply, spare: Chunk) {
    this.execution = execution
    this.supply = supply
    this.spare = spare
    ;(execution.openItems ??= new Set()).add(this)
  }

  next(): Effect.Effect<Chunk | undefined, unknown, unknown> {
    const spare = this.spare
    this.spare = []
    if (spare.length > 0) return Exit.succeed(spare)
    return Query.map(this.supply.next, (chunk) => {
      // A Promise among them may be rejected before its turn.
      this.execution.discard(chunk)
      return chunk
    })
  }

  /** Evaluates `next`, and calls back unless the items are closed first. */
  read(onRead: (failed: boolean, value: unknown) => void): void {
    const { engine, openItems } = this.execution
    if (!openItems!.has(this)) return
    const taskDone = (_: number, failed: boolean, value: unknown): void => {
      this.reading = undefined
      if (openItems!.has(this)) onRead(failed, value)
      engine.effectEnded()
    }
    const next = this.next()
    engine.effectBegan()
    ;(this.reading = engine.tasks({ taskDone }, 1)).start(0, next)
  }

  putBack(chunk: Chunk): void {
    this.spare = chunk
  }

  putBefore(chunk: Chunk): void {
    this.spare = [...chunk, ...this.spare]
  }

  close(): void {
    const { engine, openItems } = this.execution
    if (!openItems!.delete(this)) return
    this.reading?.interrupt(0)
    engine.effectBegan()
    engine.tasks({ taskDone: () => engine.effectEnded() }, 1).start(0, this.supply.close)
  }
}
