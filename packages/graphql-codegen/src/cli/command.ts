/** The arguments, flags and help of the `sycorax` command. */
import { Effect, Option } from "effect"
import { Argument, Command, Flag } from "effect/cli"
import type { ScalarMappings } from "../emit/scalars.ts"
import { compare, generate, generateAll, printSchema } from "./actions.ts"
import { defaultConfig, readConfig } from "./config.ts"
import { attempt, type Failure, fail } from "./outcomes.ts"
import { isRound, watch } from "./watch.ts"

const argument = (name: string, description: string): Argument.Argument<string> =>
  Argument.String(name).pipe(Argument.withDescription(description))

const schemaArgument = (name: string): Argument.Argument<string> =>
  argument(name, "An SDL file, folder or quoted glob; introspection JSON; a module; git:<revision>:<path>; or a URL")

const toggle = (name: string, description: string): Flag.Flag<boolean> =>
  Flag.Boolean(name).pipe(Flag.withDescription(description), Flag.withDefault(false))

const repeatable = (flag: Flag.Flag<string>, description: string): Flag.Flag<ReadonlyArray<string>> =>
  flag.pipe(Flag.withDescription(`${description}. Repeatable`), Flag.atLeast(0))

const headers = repeatable(Flag.withAlias(Flag.String("header"), "H"), 'A header for a URL, as "Name: value"')

const scalars = repeatable(
  Flag.String("scalar"),
  "The Schema of a custom scalar or of ID, as Name=module#export or Name=string|number|boolean"
)

const mode = {
  check: toggle("check", "Write nothing, and exit with 1 if an output file is missing or out of date"),
  force: toggle("force", "Replace a file that this command did not write"),
  watch: toggle("watch", "Run again whenever an input file changes")
}

const orWatch = <E>(
  options: { readonly watch: boolean },
  once: Effect.Effect<void, E>
): Effect.Effect<void, E | Failure> => (options.watch && !isRound ? watch : once)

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

const generating = (kind: "client" | "server", description: string) => {
  const out = argument("out.ts", "The TypeScript file to write")
  return Command.make(kind, { schema: schemaArgument("schema"), out, headers, scalars, ...mode }, (options) =>
    orWatch(
      options,
      Effect.flatMap(
        attempt(() => parseScalars(options.scalars)),
        (mappings) => generate({ ...options, kind, scalars: mappings }, options)
      )
    )
  ).pipe(Command.withDescription(description))
}

const diff = Command.make(
  "diff",
  {
    before: schemaArgument("old"),
    after: schemaArgument("new"),
    headers,
    accept: repeatable(Flag.String("accept"), "A change that may break, as Type.field or KIND:Type.field"),
    json: toggle("json", "Print the changes as JSON")
  },
  compare
).pipe(Command.withDescription("List breaking, dangerous and safe changes, and exit with 1 on a breaking one"))

const sdlOut = Flag.String("out").pipe(
  Flag.withDescription("Write to this file, not to standard output"),
  Flag.optional
)

const schema = Command.make(
  "schema",
  { schema: schemaArgument("schema"), out: sdlOut, headers, ...mode },
  (options) => {
    if (Option.isSome(options.out)) {
      return orWatch(options, generate({ ...options, kind: "schema", out: options.out.value }, options))
    }
    if (options.check) return fail("--check needs a file to compare. Add --out.")
    return orWatch(options, printSchema(options.schema, options.headers))
  }
).pipe(Command.withDescription("Print a schema as SDL"))

const manifest = Command.make(
  "manifest",
  {
    schema: schemaArgument("schema"),
    operations: argument("operations", "A GraphQL file, folder or quoted glob; or a module that exports requests"),
    out: argument("out.json", "The JSON file to write"),
    headers,
    ...mode
  },
  (options) => orWatch(options, generate({ ...options, kind: "manifest", operations: [options.operations] }, options))
).pipe(Command.withDescription("List a client's operations, for a server that runs only trusted documents"))

const config = Flag.String("config").pipe(
  Flag.withDescription(`The config file. The default is ${defaultConfig}`),
  Flag.withDefault(defaultConfig)
)

const all = Command.make("generate", { config, ...mode }, (options) =>
  orWatch(
    options,
    Effect.flatMap(
      attempt(() => readConfig(options.config)),
      (outputs) => generateAll(outputs, options)
    )
  )
).pipe(Command.withDescription("Write every output of a config file"))

export const sycorax = Command.make("sycorax").pipe(
  Command.withDescription(
    "Typed clients and servers from a GraphQL schema. Exits with 1 for a breaking change or a stale --check, 2 for an error."
  ),
  Command.withSubcommands([
    generating("client", "Write typed selections for @sycorax/graphql-client"),
    generating("server", "Write Effect Schemas and resolver signatures for @sycorax/graphql-server"),
    diff,
    schema,
    manifest,
    all
  ])
)
