/** A schema from a module that exports an `Api`. Loading it runs the module. */
import { Effect, Predicate } from "effect"
import { Source } from "graphql"
import { pathToFileURL } from "node:url"
import { type Loaded, LoadError, messageOf } from "./loaded.ts"
import { fromSdl } from "./sdl.ts"

/** An optional peer. The name is a variable, so that this package builds without it too. */
const serverPackage: string = "@sycorax/graphql-server"

interface Server {
  readonly Api: { readonly render: (api: unknown) => Effect.Effect<string, unknown> }
}

const isApi = (value: unknown): boolean =>
  Predicate.hasProperty(value, "pipe") && Predicate.hasProperty(value, "parts") && Array.isArray(value.parts)

const choose = (exports: Readonly<Record<string, unknown>>, file: string, wanted: string | undefined): unknown => {
  const names = Object.keys(exports).filter((name) => isApi(exports[name]))
  if (names.length === 0) throw new LoadError(`${file}: The module exports no Api.`)
  const candidates = wanted === undefined ? ["default", "api", ...(names.length === 1 ? names : [])] : [wanted]
  const name = candidates.find((candidate) => names.includes(candidate))
  if (name !== undefined) return exports[name]
  throw new LoadError(`${file}: Name one of the module's Apis (${names.join(", ")}), as in "${file}#${names[0]}".`)
}

export const fromModule = async (file: string, exportName: string | undefined): Promise<Loaded> => {
  const api = choose(await import(pathToFileURL(file).href), file, exportName)
  const { Api }: Server = await import(serverPackage).catch((error: unknown) => {
    throw new LoadError(`${file}: Reading an Api needs ${serverPackage}. Install it. ${messageOf(error)}`)
  })
  return fromSdl([new Source(await Effect.runPromise(Api.render(api)), `${file} (rendered)`)], file)
}
