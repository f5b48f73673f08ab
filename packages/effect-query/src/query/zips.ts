import type * as Effect from "effect/Effect"
import * as Function from "effect/Function"
import { type AnyEffect, MapValue } from "../internal/evaluation/node.ts"
import { Fork, itself } from "../internal/groups/fork.ts"
import type { Strategy } from "./collections.ts"
import type { From } from "./core.ts"

interface Kept<A, B> {
  readonly both: [A, B]
  readonly left: A
  readonly right: B
}

/** Runs two queries together, and keeps both results or one. */
export interface Zip<Keep extends "both" | "left" | "right"> {
  <B, E2, R2>(
    that: Effect.Effect<B, E2, R2>
  ): <A, E, R>(self: Effect.Effect<A, E, R>) => From<Kept<A, B>[Keep], E | E2, R | R2>
  <A, E, R, B, E2, R2>(
    self: Effect.Effect<A, E, R>,
    that: Effect.Effect<B, E2, R2>
  ): From<Kept<A, B>[Keep], E | E2, R | R2>
}

/** Runs two queries together, and combines their results. */
export interface ZipWith {
  <A, B, E2, R2, C>(
    that: Effect.Effect<B, E2, R2>,
    f: (a: A, b: B) => C
  ): <E, R>(self: Effect.Effect<A, E, R>) => From<C, E | E2, R | R2>
  <A, E, R, B, E2, R2, C>(
    self: Effect.Effect<A, E, R>,
    that: Effect.Effect<B, E2, R2>,
    f: (a: A, b: B) => C
  ): From<C, E | E2, R | R2>
}

type Combine = (a: unknown, b: unknown) => unknown

const pair = (strategy: Strategy, self: AnyEffect, that: AnyEffect, f: Combine): AnyEffect =>
  new MapValue(new Fork([self, that], itself, { strategy }), ([a, b]: [unknown, unknown]) => f(a, b))

const zipping = <Keep extends "both" | "left" | "right">(strategy: Strategy, keep: Keep): Zip<Keep> =>
  Function.dual(2, (self: AnyEffect, that: AnyEffect) =>
    pair(strategy, self, that, (left, right) => ({ both: [left, right], left, right })[keep])
  )

const zippingWith = (strategy: Strategy): ZipWith =>
  Function.dual(3, (self: AnyEffect, that: AnyEffect, f: Combine) => pair(strategy, self, that, f))

/**
 * Runs two queries in order. If the first has made its last request and the second asks the same source, both
 * requests travel in one call, as ordered stages.
 */
export const zip: Zip<"both"> = zipping("pipelined", "both")
/** As `zip`, keeping the first result. */
export const zipLeft: Zip<"left"> = zipping("pipelined", "left")
/** As `zip`, keeping the second result. */
export const zipRight: Zip<"right"> = zipping("pipelined", "right")
/** As `zip`, combining the results. */
export const zipWith: ZipWith = zippingWith("pipelined")

/** Runs the effects of two queries in order, and sends their requests together. */
export const zipBatched: Zip<"both"> = zipping("batched", "both")
/** As `zipBatched`, keeping the first result. */
export const zipBatchedLeft: Zip<"left"> = zipping("batched", "left")
/** As `zipBatched`, keeping the second result. */
export const zipBatchedRight: Zip<"right"> = zipping("batched", "right")
/** As `zipBatched`, combining the results. */
export const zipBatchedWith: ZipWith = zippingWith("batched")

/** Runs two queries concurrently. */
export const zipPar: Zip<"both"> = zipping("concurrent", "both")
/** As `zipPar`, keeping the first result. */
export const zipParLeft: Zip<"left"> = zipping("concurrent", "left")
/** As `zipPar`, keeping the second result. */
export const zipParRight: Zip<"right"> = zipping("concurrent", "right")
/** As `zipPar`, combining the results. */
export const zipParWith: ZipWith = zippingWith("concurrent")
