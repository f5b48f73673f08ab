/// <reference types="node" />
/** Runs the command, and turns its outcome into messages and an exit code. */
import * as NodeServices from "@effect/platform-node/NodeServices"
import { Cause, Console, Effect } from "effect"
import { CliConfig, type CliError, CliOutput, Command, GlobalFlag } from "effect/cli"
import { createRequire } from "node:module"
import { messageOf } from "../load/loaded.ts"
import { sycorax } from "./command.ts"
import { reportInputs } from "./watch.ts"

const { version }: { readonly version: string } = createRequire(import.meta.url)(
  "@sycorax/graphql-codegen/package.json"
)

const printError = (message: string): Effect.Effect<void> => Console.error(message.replace(/^/gm, "error: "))

/** A stray argument is not quoted, since it may be the rest of a header. */
const describe = (error: CliError.CliError): string =>
  error._tag === "UnexpectedArgument" || (error._tag === "UnknownSubcommand" && !/^[a-z]{1,12}$/.test(error.subcommand))
    ? 'There is an unexpected argument. Start with the subcommand, and put a glob or a header in quotes. The output of "schema" follows --out.'
    : error.message.trim()

const program = Effect.gen(function* () {
  const standard = yield* CliOutput.Presenter
  yield* Command.runWith(sycorax, { version })(process.argv.slice(2)).pipe(
    Effect.provideService(CliOutput.Presenter, {
      ...standard,
      present: (event) =>
        event._tag === "InvalidInvocation"
          ? printError([...event.errors.map(describe), `See "${event.commandPath.join(" ")} --help".`].join("\n"))
          : standard.present(event)
    })
  )
}).pipe(
  Effect.as(0),
  Effect.catchTags({
    Finding: ({ message }) => Effect.as(Console.error(message), 1),
    ShowHelp: () => Effect.succeed(2)
  }),
  Effect.catchCause((cause) => Effect.as(printError(messageOf(Cause.squash(cause))), 2)),
  Effect.provide([
    NodeServices.layer,
    CliConfig.layer({ builtIns: [GlobalFlag.Help, GlobalFlag.Version, GlobalFlag.Completions] })
  ])
)

// A reader such as `head` may close the pipe early, which is no fault. A full disk is one.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return
  console.error(`error: ${error.message}`)
  process.exit(2)
})

const code = await Effect.runPromise(program)
await reportInputs()
// A loaded module may hold a timer or a connection open, so the process is ended once its output is flushed.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))))
process.exit(code)
