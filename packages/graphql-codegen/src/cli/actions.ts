/** What the subcommands do, apart from how they are typed. */
import { Console, Data, Effect } from "effect"
import type { GraphQLSchema } from "graphql"
import { statSync } from "node:fs"
import { diff, printChanges } from "../diff/diff.ts"
import type { ScalarMappings } from "../emit/scalars.ts"
import { messageOf } from "../load/loaded.ts"
import { type Input, loadSchema } from "../load/loadSchema.ts"
import { isAmong, isCurrent, writeAtomically } from "./output.ts"

/** The command could not do its work: exit code 2. */
export class Failure extends Data.TaggedError("Failure")<{ readonly message: string }> {}

/** The command did its work, and the answer should stop a build: exit code 1. */
export class Finding extends Data.TaggedError("Finding")<{ readonly message: string }> {}

export type Generator = (schema: GraphQLSchema, options: { readonly scalars: ScalarMappings }) => string

interface Options {
  readonly schema: string
  readonly headers: ReadonlyArray<string>
  readonly check: boolean
}

const fail = (message: string): Effect.Effect<never, Failure> => Effect.fail(new Failure({ message }))

const attempt = <A>(run: () => A | Promise<A>, prefix = ""): Effect.Effect<A, Failure> =>
  Effect.tryPromise({ try: async () => run(), catch: (error) => new Failure({ message: prefix + messageOf(error) }) })

const print = (text: string): Effect.Effect<void> => Console.log(text.trimEnd())

const load = (input: string, headers: ReadonlyArray<string>): Effect.Effect<Input, Failure> =>
  Effect.tap(
    attempt(() => loadSchema(input, headers)),
    ({ warnings }) => Effect.forEach(warnings, (warning) => Console.error(`warning: ${warning}`))
  )

const deliver = Effect.fnUntraced(function* (input: Input, out: string, text: string, check: boolean) {
  const onFile = <A>(run: () => A): Effect.Effect<A, Failure> => attempt(run, `${out}: `)
  if (yield* onFile(() => isAmong(out, input.files))) {
    return yield* fail(`${out}: The output is one of the inputs. Write it to another place.`)
  }
  if (yield* onFile(() => statSync(out, { throwIfNoEntry: false })?.isFile() === false)) {
    return yield* fail(`${out}: The output must be a regular file.`)
  }
  if (yield* onFile(() => isCurrent(out, text))) return
  if (check) return yield* new Finding({ message: `${out} is out of date. Run the command without --check.` })
  yield* onFile(() => writeAtomically(out, text))
})

const parseScalars = (flags: ReadonlyArray<string>): ScalarMappings => {
  const mappings = new Map<string, string>()
  for (const flag of flags) {
    const [, name, target] = /^([^=]+)=(.+)$/.exec(flag) ?? []
    if (name === undefined) throw new Error(`--scalar must be Name=module#export, but it is "${flag}".`)
    if (mappings.has(name)) throw new Error(`--scalar maps "${name}" twice.`)
    mappings.set(name, target)
  }
  return Object.fromEntries(mappings)
}

export const generate = Effect.fnUntraced(function* (
  generator: Generator,
  options: Options & { readonly out: string; readonly scalars: ReadonlyArray<string> }
) {
  // A shell that expands a glob to two files would otherwise make the second one the output.
  if (!/\.[cm]?tsx?$/i.test(options.out)) {
    return yield* fail("The output must be a TypeScript file. Put a glob or a header in quotes.")
  }
  const scalars = yield* attempt(() => parseScalars(options.scalars))
  const input = yield* load(options.schema, options.headers)
  yield* deliver(input, options.out, yield* attempt(() => generator(input.schema, { scalars })), options.check)
})

export const printSchema = Effect.fnUntraced(function* (options: Options & { readonly out: string | undefined }) {
  if (options.check && options.out === undefined) return yield* fail("--check needs a file to compare. Add --out.")
  const input = yield* load(options.schema, options.headers)
  const sdl = yield* attempt(input.print)
  yield* options.out === undefined ? print(sdl) : deliver(input, options.out, sdl, options.check)
})

export const compare = Effect.fnUntraced(function* (old: string, current: string, headers: ReadonlyArray<string>) {
  const before = yield* load(old, headers)
  const after = yield* load(current, headers)
  const changes = yield* attempt(() => diff(before.schema, after.schema))
  yield* print(printChanges(changes))
  const count = changes.breaking.length
  if (count > 0) return yield* new Finding({ message: `${count} breaking ${count === 1 ? "change" : "changes"}.` })
})
