/** What the subcommands do, apart from how they are typed. */
import { Console, Effect } from "effect"
import { statSync } from "node:fs"
import { generateClient } from "../client/generateClient.ts"
import { type Change, diff, printChanges } from "../diff/diff.ts"
import type { ScalarMappings } from "../emit/scalars.ts"
import { type Input, loadSchema } from "../load/loadSchema.ts"
import { printManifest } from "../manifest/manifest.ts"
import { loadOperations } from "../manifest/operations.ts"
import { generateServer } from "../server/generateServer.ts"
import { attempt, type Failure, fail, Finding } from "./outcomes.ts"
import { isAmong, isCurrent, mayReplace, writeAtomically } from "./output.ts"
import { isGeneratedCode, isGeneratedManifest, isPrintedSchema } from "./ownFiles.ts"

/** One file to make from a schema. */
export interface Output {
  readonly kind: "client" | "server" | "schema" | "manifest"
  readonly schema: string
  readonly out: string
  readonly headers: ReadonlyArray<string>
  readonly scalars?: ScalarMappings | undefined
  readonly operations?: ReadonlyArray<string> | undefined
}

export interface Mode {
  readonly check: boolean
  readonly force: boolean
}

const print = (text: string): Effect.Effect<void> => Console.log(text.trimEnd())

const load = (input: string, headers: ReadonlyArray<string>, scalars = {}): Effect.Effect<Input, Failure> =>
  Effect.tap(
    attempt(() => loadSchema(input, headers, Object.keys(scalars))),
    ({ warnings }) => Effect.forEach(warnings, (warning) => Console.error(`warning: ${warning}`))
  )

const isOwn = {
  client: isGeneratedCode,
  server: isGeneratedCode,
  schema: isPrintedSchema,
  manifest: isGeneratedManifest
}

const deliver = Effect.fnUntraced(function* ({ kind, out }: Output, { text, files }: Made, { check, force }: Mode) {
  const onFile = <A>(run: () => A): Effect.Effect<A, Failure> => attempt(run, `${out}: `)
  if (yield* onFile(() => isAmong(out, files))) {
    return yield* fail(`${out}: The output is one of the inputs. Write it to another place.`)
  }
  if (yield* onFile(() => statSync(out, { throwIfNoEntry: false })?.isFile() === false)) {
    return yield* fail(`${out}: The output must be a regular file.`)
  }
  if (yield* onFile(() => isCurrent(out, text))) return
  if (check) return yield* new Finding({ message: `${out} is out of date. Run the command without --check.` })
  if (!force && !(yield* onFile(() => mayReplace(out, isOwn[kind])))) {
    return yield* fail(`${out}: This command did not write the file, so it is kept. To replace it, add --force.`)
  }
  yield* onFile(() => writeAtomically(out, text))
})

/** The text of an output, and the files that it was made from. */
interface Made {
  readonly text: string
  readonly files: ReadonlyArray<string>
}

const make = async ({ kind, scalars = {}, operations = [] }: Output, input: Input): Promise<Made> => {
  const { schema, files } = input
  if (kind === "schema") return { text: input.print(), files }
  if (kind !== "manifest")
    return { text: (kind === "client" ? generateClient : generateServer)(schema, { scalars }), files }
  const found = await loadOperations(operations)
  return { text: printManifest(schema, found.operations), files: [...files, ...found.files] }
}

export const generate = Effect.fnUntraced(function* (output: Output, mode: Mode) {
  const { kind, out } = output
  // A shell that expands a glob to two files would otherwise make the second one the output.
  if ((kind === "client" || kind === "server") && !/\.[cm]?tsx?$/i.test(out)) {
    return yield* fail("The output must be a TypeScript file. Put a glob or a header in quotes.")
  }
  if (kind === "manifest" && !/\.json$/i.test(out)) {
    return yield* fail("The output must be a JSON file. Put a glob or a header in quotes.")
  }
  const input = yield* load(output.schema, output.headers, output.scalars)
  yield* deliver(output, yield* attempt(() => make(output, input)), mode)
})

/** In order, so that one output can be the input of the next. A check names every stale file. */
export const generateAll = Effect.fnUntraced(function* (outputs: ReadonlyArray<Output>, mode: Mode) {
  const stale: Array<string> = []
  for (const output of outputs) {
    yield* Effect.catchTag(generate(output, mode), "Finding", ({ message }) => Effect.succeed(stale.push(message)))
  }
  if (stale.length > 0) return yield* new Finding({ message: stale.join("\n") })
})

export const printSchema = (schema: string, headers: ReadonlyArray<string>): Effect.Effect<void, Failure> =>
  Effect.flatMap(load(schema, headers), (input) => Effect.flatMap(attempt(input.print), print))

export interface Comparison {
  readonly before: string
  readonly after: string
  readonly headers: ReadonlyArray<string>
  /** Each is `coordinate` or `KIND:coordinate`. */
  readonly accept: ReadonlyArray<string>
  readonly json: boolean
}

const namesOf = ({ kind, coordinate }: Change): ReadonlyArray<string> => [coordinate, `${kind}:${coordinate}`]

export const compare = Effect.fnUntraced(function* ({ headers, accept, json, ...schemas }: Comparison) {
  const before = yield* load(schemas.before, headers)
  const after = yield* load(schemas.after, headers)
  const changes = (yield* attempt(() => diff(before.schema, after.schema))).map((change) => ({
    ...change,
    accepted: namesOf(change).some((name) => accept.includes(name))
  }))
  const marked = changes.map((change) =>
    change.accepted ? { ...change, message: `${change.message} (accepted)` } : change
  )
  yield* print(json ? JSON.stringify({ changes }, undefined, 2) : printChanges(marked))
  // Once a change has been merged, its acceptance matches nothing. That must not stop the next build.
  for (const name of accept.filter((given) => !changes.some((change) => namesOf(change).includes(given)))) {
    yield* Console.error(`warning: --accept "${name}" matches no change.`)
  }
  const count = changes.filter(({ severity, accepted }) => severity === "breaking" && !accepted).length
  if (count > 0) return yield* new Finding({ message: `${count} breaking ${count === 1 ? "change" : "changes"}.` })
})
