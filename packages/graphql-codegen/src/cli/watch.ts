/**
 * `--watch`. Each round is this command again, in a process of its own, because a module cannot be imported anew. The
 * round reports what it has read. Those files are then polled, which also works where editors replace a file, and in
 * containers.
 */
import { Console, Effect } from "effect"
import { fork } from "node:child_process"
import { type InputRead, inputsRead, stateOf } from "../load/inputsRead.ts"
import { type Failure, fail } from "./outcomes.ts"

const roundVariable = "SYCORAX_WATCH_ROUND"

export const isRound: boolean = process.env[roundVariable] !== undefined && process.send !== undefined

/** Tells the watcher, if there is one. */
export const reportInputs = (): Promise<unknown> =>
  new Promise((resolve) => (isRound ? process.send!(inputsRead, resolve) : resolve(undefined)))

interface Round {
  readonly succeeded: boolean
  readonly inputs: ReadonlyArray<InputRead> | undefined
}

const round: Effect.Effect<Round> = Effect.callback((resume) => {
  const child = fork(process.argv[1], process.argv.slice(2), { env: { ...process.env, [roundVariable]: "1" } })
  let inputs: Round["inputs"]
  child.on("message", (message) => (inputs = Array.isArray(message) ? message : inputs))
  child.on("error", (error) => resume(Effect.die(error)))
  child.on("close", (code) => resume(Effect.succeed({ succeeded: code === 0, inputs })))
})

const untilChanged = Effect.fnUntraced(function* (inputs: ReadonlyArray<InputRead>) {
  while (true) {
    yield* Effect.sleep("300 millis")
    const states = yield* Effect.promise(() => Promise.all(inputs.map(({ input }) => stateOf(input))))
    if (states.some((state, index) => state !== inputs[index].state)) return
  }
})

export const watch: Effect.Effect<never, Failure> = Effect.gen(function* () {
  let watched: ReadonlyArray<InputRead> = []
  while (true) {
    const { succeeded, inputs } = yield* round
    // A round that failed may have stopped before it reached some of the inputs.
    const earlier = succeeded ? [] : watched.filter(({ input }) => !inputs?.some((read) => read.input === input))
    const kept = yield* Effect.promise(() =>
      Promise.all(earlier.map(async ({ input }) => ({ input, state: await stateOf(input) })))
    )
    watched = [...(inputs ?? []), ...kept]
    if (watched.length === 0) return yield* fail("There is no file to watch.")
    yield* Console.error(`${succeeded ? "Up to date." : "That failed."} Waiting for a change.`)
    yield* untilChanged(watched)
  }
})
