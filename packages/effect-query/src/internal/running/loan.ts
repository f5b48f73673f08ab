/** The engine leaves a way to make sources here when a run starts, so that `Batching` need not import it. */
import type { Effect } from "effect"
import type { AnyEffect } from "../evaluation/node.ts"

/** How keys are loaded together. */
export interface Batched<K, A, E, R> {
  readonly name: string
  readonly maxBatchSize: number
  /** Gives the outcome of each key, by position. */
  readonly load: (keys: ReadonlyArray<K>) => Effect.Effect<ReadonlyArray<Effect.Effect<A, E>>, E, R>
}

export type MakeGet = <K>(options: Batched<K, unknown, unknown, unknown>) => (key: K) => AnyEffect

let lent: MakeGet | undefined

export const lend = (make: MakeGet): void => {
  lent = make
}

export const borrow = (): MakeGet => {
  if (lent === undefined) throw new Error("A query was evaluated outside a run. Wrap it in Query.run.")
  return lent
}
