import { Effect, type Exit, Result } from "effect"
import type { Mismatch } from "../assertions/core.ts"
import { currentLedger, failTest } from "../internal/ledger.ts"
import { errorAt, show, type Site } from "../internal/site.ts"
import { areAlike, type Args, type Call, checkArguments, isSameMember, type Key, showCall } from "./call.ts"
import { callsOf, isMet, keyOf, outline, outstanding, type Pattern, stepsOf } from "./pattern.ts"

/** A call that the code under test made. */
export interface Made {
  readonly key: Key
  readonly member: string
  /** Undefined for a property. */
  readonly args: Args | undefined
}

type Verdicts = ReadonlyMap<Call, Mismatch | undefined>

const longestList = 10

const list = (lines: ReadonlyArray<string>): string => lines.map((line) => `\n  ${line}`).join("")

/** The progress of one build of a mock's layer. See Note [Matching calls]. */
export class Session {
  readonly calls: ReadonlyArray<Call>
  private states: ReadonlyArray<Pattern>
  /** Calls that are alike have one number. */
  private readonly ids: ReadonlyMap<Call, number>
  private readonly history: Array<string> = []
  private readonly failures: Array<Error> = []
  /** For calls from outside any fiber. */
  private readonly ledger = currentLedger()
  private readonly site: Site

  constructor(pattern: Pattern, site: Site) {
    const calls = [...new Set(callsOf(pattern))]
    this.calls = calls
    this.states = [pattern]
    this.ids = new Map(calls.map((call) => [call, calls.findIndex((other) => areAlike(call, other))]))
    this.site = site
  }

  /** The expected call that answers this one. Assertions may suspend, so the state is read only after them. */
  accept(made: Made): Effect.Effect<Call> {
    return Effect.flatMap(this.judge(made), (verdicts) =>
      Result.match(this.advance(made, verdicts), { onSuccess: Effect.succeed, onFailure: Effect.die })
    )
  }

  /** `accept` for a plain member, which throws. */
  acceptSync(made: Made): Call {
    const judged: Exit.Exit<Verdicts> = Effect.runSyncExit(this.judge(made))
    if (judged._tag === "Success") return Result.getOrThrow(this.advance(made, judged.value))
    const message = `${showCall(made.key, made.member, made.args)} is a plain call, so its assertions must be synchronous.`
    throw this.record(
      errorAt(this.calls.find((call) => isSameMember(call, made))?.site ?? this.site, "MockError", message)
    )
  }

  /** Fails unless the Sink of this call was fed what it expects. */
  checkInput(call: Call, input: ReadonlyArray<unknown>): Effect.Effect<void> {
    return Effect.flatMap(call.input?.check(input) ?? Effect.undefined, (found) => {
      if (found === undefined) return Effect.void
      const message = `${call.text}: input${found.path} should ${found.expected}, but was ${show(found.actual)}`
      return Effect.die(this.record(errorAt(call.site, "MockError", message, found.difference)))
    })
  }

  /** Fails if a call was unexpected, or is still to come. */
  verify(): Effect.Effect<void> {
    if (this.failures.length > 0) return failTest(this.failures[0])
    if (this.states.some(isMet)) return Effect.void
    const missing = outstanding(this.states[0])
    const message = `The mock still expected:\n${outline(missing)}${this.callsSoFar()}`
    return failTest(errorAt(callsOf(missing)[0].site, "MockError", message))
  }

  private judge(made: Made): Effect.Effect<Verdicts> {
    const calls = this.calls.filter((call) => isSameMember(call, made))
    return Effect.map(
      Effect.forEach(calls, (call) => checkArguments(call, made.args ?? [])),
      (found) => new Map(calls.map((call, at) => [call, found[at]]))
    )
  }

  private advance(made: Made, verdicts: Verdicts): Result.Result<Call, Error> {
    const text = showCall(made.key, made.member, made.args)
    const fits = (call: Call): boolean => verdicts.has(call) && verdicts.get(call) === undefined
    const steps = this.states.flatMap((state) => stepsOf(state, fits))
    if (steps.length === 0) return Result.fail(this.record(this.unexpected(text, verdicts)))
    const states = new Map<string, Pattern>()
    for (const { rest } of steps) {
      const key = keyOf(rest, (call) => this.ids.get(call) ?? -1)
      if (!states.has(key)) states.set(key, rest)
    }
    this.states = [...states.values()]
    this.history.push(text)
    return Result.succeed(steps[0].call)
  }

  private unexpected(text: string, verdicts: Verdicts): Error {
    const next = [...new Set(this.states.flatMap((state) => stepsOf(state, () => true).map(({ call }) => call)))]
    const nearest =
      next.find((call) => verdicts.has(call)) ??
      [...verdicts.keys()].findLast((call) => verdicts.get(call) === undefined) ??
      next.at(0) ??
      [...verdicts.keys()].at(-1)
    const lines = next.slice(0, longestList).map((call) => {
      const found = verdicts.get(call)
      return found
        ? `${call.text}: args${found.path} should ${found.expected}, but was ${show(found.actual)}`
        : call.text
    })
    if (next.length > longestList) lines.push(`and ${next.length - longestList} more`)
    const expected =
      next.length === 0 ? "Expected no more calls." : `Expected${next.length > 1 ? " one of" : ""}:${list(lines)}`
    const message = `Unexpected call: ${text}\n${expected}${this.callsSoFar()}`
    return errorAt(nearest?.site ?? this.site, "MockError", message, nearest && verdicts.get(nearest)?.difference)
  }

  private callsSoFar(): string {
    const { length } = this.history
    if (length === 0) return ""
    return `\nCalls so far${length > longestList ? ` (the last ${longestList} of ${length})` : ""}:${list(this.history.slice(-longestList))}`
  }

  /** See Note [The ledger]. */
  private record(error: Error): Error {
    const ledger = currentLedger() ?? this.ledger
    ledger?.failures.add(error)
    this.failures.push(error)
    return error
  }
}
