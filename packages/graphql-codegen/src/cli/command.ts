/** The arguments, flags and help of the `sycorax` command. */
import { Option } from "effect"
import { Argument, Command, Flag } from "effect/cli"
import { generateClient } from "../client/generateClient.ts"
import { generateServer } from "../server/generateServer.ts"
import { compare, generate, type Generator, printSchema } from "./actions.ts"

const schemaArgument = (name: string): Argument.Argument<string> =>
  Argument.String(name).pipe(
    Argument.withDescription("An SDL file, folder or quoted glob; introspection JSON; a URL; or a module with an Api")
  )

const headers = Flag.String("header").pipe(
  Flag.withAlias("H"),
  Flag.withDescription('A header for a URL, as "Name: value". Repeatable'),
  Flag.atLeast(0)
)

const check = Flag.Boolean("check").pipe(
  Flag.withDescription("Write nothing, and exit with 1 if the output file is missing or out of date"),
  Flag.withDefault(false)
)

const scalars = Flag.String("scalar").pipe(
  Flag.withDescription(
    "The Schema of a custom scalar, as Name=module#export or Name=string|number|boolean. Repeatable"
  ),
  Flag.atLeast(0)
)

const generating = (name: string, description: string, generator: Generator) => {
  const out = Argument.String("out.ts").pipe(Argument.withDescription("The TypeScript file to write"))
  return Command.make(name, { schema: schemaArgument("schema"), out, headers, scalars, check }, (options) =>
    generate(generator, options)
  ).pipe(Command.withDescription(description))
}

const diff = Command.make("diff", { before: schemaArgument("old"), after: schemaArgument("new"), headers }, (options) =>
  compare(options.before, options.after, options.headers)
).pipe(Command.withDescription("List breaking, dangerous and safe changes, and exit with 1 on a breaking one"))

const sdlOut = Flag.String("out").pipe(
  Flag.withDescription("Write to this file, not to standard output"),
  Flag.optional
)

const schema = Command.make("schema", { schema: schemaArgument("schema"), out: sdlOut, headers, check }, (options) =>
  printSchema({ ...options, out: Option.getOrUndefined(options.out) })
).pipe(Command.withDescription("Print a schema as SDL"))

export const sycorax = Command.make("sycorax").pipe(
  Command.withDescription(
    "Typed clients and servers from a GraphQL schema. Exits with 1 for a breaking change or a stale --check, 2 for an error."
  ),
  Command.withSubcommands([
    generating("client", "Write typed selections for @sycorax/graphql-client", generateClient),
    generating("server", "Write Effect Schemas and resolver signatures for @sycorax/graphql-server", generateServer),
    diff,
    schema
  ])
)
