/**
 * Note [Matching calls]
 *
 * An expectation is a regular expression over calls, with interleaving. What is left of it after a call is again such
 * a pattern, or several if the call fits in several places. All are kept, so no early choice can fail a valid run. They
 * stay in the order in which they were written, and the first gives the answer.
 */
import type { Call } from "./call.ts"

/** The calls that are still to come. */
export type Pattern =
  | { readonly kind: "call"; readonly call: Call }
  | { readonly kind: "inOrder" | "inAnyOrder" | "either"; readonly parts: ReadonlyArray<Pattern> }
  | { readonly kind: "repeat"; readonly part: Pattern; readonly min: number; readonly max: number }

/** No call at all. */
export const done: Pattern = { kind: "inOrder", parts: [] }

/** Every call that a pattern mentions. */
export const callsOf = (pattern: Pattern): ReadonlyArray<Call> =>
  pattern.kind === "call"
    ? [pattern.call]
    : pattern.kind === "repeat"
      ? callsOf(pattern.part)
      : pattern.parts.flatMap(callsOf)

/** Whether the calls may end here. */
export const isMet = (pattern: Pattern): boolean => {
  if (pattern.kind === "call") return false
  if (pattern.kind === "repeat") return pattern.min === 0 || isMet(pattern.part)
  return pattern.kind === "either" ? pattern.parts.some(isMet) : pattern.parts.every(isMet)
}

/** Flattened, so that patterns which mean the same look the same. */
const group = (kind: "inOrder" | "inAnyOrder", given: ReadonlyArray<Pattern>): Pattern => {
  const parts = given.flatMap((part) => (part === done ? [] : part.kind === kind ? part.parts : [part]))
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? done)
}

/** A call that may come next, and what is left after it. */
export interface Step {
  readonly call: Call
  readonly rest: Pattern
}

/** The ways to go on with a call that `fits`. */
export const stepsOf = (pattern: Pattern, fits: (call: Call) => boolean): ReadonlyArray<Step> => {
  const within = (part: Pattern, around: (rest: Pattern) => Pattern): ReadonlyArray<Step> =>
    stepsOf(part, fits).map(({ call, rest }) => ({ call, rest: around(rest) }))
  switch (pattern.kind) {
    case "call":
      return fits(pattern.call) ? [{ call: pattern.call, rest: done }] : []
    case "either":
      return pattern.parts.flatMap((part) => stepsOf(part, fits))
    case "inAnyOrder": {
      const { parts } = pattern
      return parts.flatMap((part, at) =>
        within(part, (rest) => group("inAnyOrder", [...parts.slice(0, at), rest, ...parts.slice(at + 1)]))
      )
    }
    case "inOrder": {
      const { parts } = pattern
      const firstUnmet = parts.findIndex((part) => !isMet(part))
      return (firstUnmet === -1 ? parts : parts.slice(0, firstUnmet + 1)).flatMap((part, at) =>
        within(part, (rest) => group("inOrder", [rest, ...parts.slice(at + 1)]))
      )
    }
    case "repeat": {
      const { part, min, max } = pattern
      if (max === 0) return []
      const later = max === 1 ? done : { ...pattern, min: Math.max(0, min - 1), max: max - 1 }
      return within(part, (rest) => group("inOrder", [rest, later]))
    }
  }
}

/** The same for patterns that accept the same calls in the same way. Without it, n like calls would make 2ⁿ states. */
export const keyOf = (pattern: Pattern, idOf: (call: Call) => number): string => {
  if (pattern.kind === "call") return String(idOf(pattern.call))
  if (pattern.kind === "repeat") return `${pattern.min}-${pattern.max}(${keyOf(pattern.part, idOf)})`
  const keys = pattern.parts.map((part) => keyOf(part, idOf))
  return `${pattern.kind}(${(pattern.kind === "inOrder" ? keys : keys.toSorted()).join()})`
}

/** Without the parts that need no further call. */
export const outstanding = (pattern: Pattern): Pattern =>
  pattern.kind === "inOrder" || pattern.kind === "inAnyOrder"
    ? group(pattern.kind, pattern.parts.filter((part) => !isMet(part)).map(outstanding))
    : pattern

const headings = { inOrder: "in order", inAnyOrder: "in any order", either: "one of" }

const times = (min: number, max: number): string => {
  const count = max === Infinity ? min : max
  const bound = min === max ? "" : max === Infinity ? "at least " : "at most "
  return `${bound}${count === 1 ? "once" : `${count} times`}`
}

/** An indented outline, for messages. */
export const outline = (pattern: Pattern, indent = "  "): string => {
  if (pattern.kind === "call") return indent + pattern.call.text
  const [heading, parts] =
    pattern.kind === "repeat"
      ? [times(pattern.min, pattern.max), [pattern.part]]
      : [headings[pattern.kind], pattern.parts]
  return [`${indent}${heading}:`, ...parts.map((part) => outline(part, `${indent}  `))].join("\n")
}
