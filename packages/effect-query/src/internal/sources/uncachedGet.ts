import { Get } from "../batching/request.ts"
import { FlatMap, type AnyEffect } from "../evaluation/node.ts"
import { locally } from "../groups/fork.ts"
import type { MakeGet } from "../running/loan.ts"
import { familyOf, keyedSource } from "./keyed.ts"
import { matchOrdered } from "./matching.ts"
import { inChunks } from "./wrappings.ts"

/** The engine's half of `Batching.uncached`. */
export const uncachedGet: MakeGet = (options) => {
  const source = inChunks(keyedSource(familyOf(options), options.load, matchOrdered), options.maxBatchSize, "unbounded")
  return (key) =>
    new FlatMap(
      locally(new Get(source, key, false), (env) => env.with({ cached: false })),
      (outcome: unknown) => outcome as AnyEffect
    )
}
