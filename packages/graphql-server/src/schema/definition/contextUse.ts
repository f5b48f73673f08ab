import { isEffectFn, visibleParameters } from "../../internal/parameters.ts"

/**
 * Whether a resolver takes a context. "perhaps" is for an `Effect.fn` that declares no parameter for it, but whose body
 * cannot be read and may have rest or default parameters.
 */
export type ContextUse = "no" | "perhaps" | "yes"

/** `position` counts from 1. */
export const contextUseOf = (resolve: unknown, position: number): ContextUse => {
  if (typeof resolve !== "function") return "no"
  const f = resolve as (...args: never) => unknown
  if (visibleParameters(f) < position) return "no"
  return isEffectFn(f) && f.length < position ? "perhaps" : "yes"
}
