/** A schema from a module that exports an `Api`, a `GraphQLSchema` or type definitions. Loading it runs the module. */
import { Effect, Predicate } from "effect"
import * as G from "graphql"
import { createRequire } from "node:module"
import { resolve } from "node:path"
import { type Exports, importModule } from "./importModule.ts"
import { LoadError, messageOf } from "./loaded.ts"

/** An optional peer. The name is a variable, so that this package builds without it too. */
const serverPackage: string = "@sycorax/graphql-server"

interface Server {
  readonly Api: { readonly render: (api: unknown) => Effect.Effect<string, unknown> }
}

const isApi = (value: unknown): boolean =>
  Predicate.hasProperty(value, "pipe") && Predicate.hasProperty(value, "parts") && Array.isArray(value.parts)

/** By shape, since the module may have a copy of graphql of its own. */
const isSchema = (value: unknown): value is G.GraphQLSchema => Predicate.hasProperty(value, "getTypeMap")

export const isDocument = (value: unknown): value is G.DocumentNode =>
  Predicate.hasProperty(value, "kind") && value.kind === G.Kind.DOCUMENT

const isTypeDefinitions = (value: unknown): boolean => {
  if (Array.isArray(value)) return value.some(isTypeDefinitions)
  if (isDocument(value)) return !value.definitions.every(G.isExecutableDefinitionNode)
  return typeof value === "string" && /\b(type|interface|input|enum)\s+\w+[^{]*\{/.test(value)
}

/** The best kind first. */
const kinds = [isApi, isSchema, isTypeDefinitions]
const usualNames = ["default", "api", "schema", "typeDefs"]

const choose = async (exports: Exports, file: string, wanted: string | undefined): Promise<unknown> => {
  const values = { ...exports }
  for (const name of wanted === undefined ? usualNames : [wanted]) {
    if (values[name] instanceof Promise) values[name] = await values[name]
  }
  const byKind = kinds.map((isKind) => Object.keys(values).filter((name) => isKind(values[name])))
  const names = wanted === undefined ? (byKind.find((some) => some.length > 0) ?? []) : byKind.flat()
  if (names.length === 0) throw new LoadError(`${file}: The module exports no Api, GraphQLSchema or type definitions.`)
  const candidates = wanted === undefined ? [...usualNames, ...(names.length === 1 ? names : [])] : [wanted]
  const name = candidates.find((candidate) => names.includes(candidate))
  if (name !== undefined) return values[name]
  throw new LoadError(`${file}: Name one of the module's schemas (${names.join(", ")}), as in "${file}#${names[0]}".`)
}

const renderApi = async (api: unknown, file: string): Promise<string> => {
  const { Api }: Server = await import(serverPackage).catch((error: unknown) => {
    throw new LoadError(`${file}: Reading an Api needs ${serverPackage}. Install it. ${messageOf(error)}`)
  })
  return Effect.runPromise(Api.render(api))
}

/** graphql-js prints only a schema of its own copy. */
const renderSchema = (schema: G.GraphQLSchema, file: string): string => {
  const copy: typeof G = schema instanceof G.GraphQLSchema ? G : createRequire(resolve(file))("graphql")
  return copy.printSchema(schema)
}

const textsOf = (definitions: unknown, file: string): ReadonlyArray<string> => {
  if (Array.isArray(definitions)) return definitions.flatMap((part) => textsOf(part, file))
  if (typeof definitions === "string") return [definitions]
  if (isDocument(definitions)) return [G.print(definitions)]
  throw new LoadError(`${file}: Type definitions are text or documents, but one of them is ${typeof definitions}.`)
}

/** The module's schema as SDL. */
export const sourcesOfModule = async (file: string, exportName: string | undefined): Promise<Array<G.Source>> => {
  const value = await choose(await importModule(file), file, exportName)
  const texts = isApi(value)
    ? [await renderApi(value, file)]
    : isSchema(value)
      ? [renderSchema(value, file)]
      : textsOf(value, file)
  return texts.map((text) => new G.Source(text, `${file} (rendered)`))
}
