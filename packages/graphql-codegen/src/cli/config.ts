/** The config file: several outputs in one run. */
import { Result, Schema } from "effect"
import { getLocation, type Source } from "graphql"
import Jsonc from "jsonc-parser"
import { existsSync } from "node:fs"
import { dirname, isAbsolute, join, resolve } from "node:path"
import { readSource } from "../load/files.ts"
import { noteFile } from "../load/inputsRead.ts"
import { LoadError } from "../load/loaded.ts"
import { isUrl } from "../load/loadSchema.ts"
import type { Output } from "./actions.ts"

export const defaultConfig = "sycorax.config.json"

const Strings = Schema.optionalKey(Schema.Record(Schema.String, Schema.String))

const ofSchema = { schema: Schema.optionalKey(Schema.NonEmptyString), headers: Strings, scalars: Strings }

const Config = Schema.Struct({
  ...ofSchema,
  outputs: Schema.NonEmptyArray(
    Schema.Struct({
      kind: Schema.Literals(["client", "server", "schema", "manifest"]),
      out: Schema.NonEmptyString,
      operations: Schema.optionalKey(Schema.ArrayEnsure(Schema.NonEmptyString)),
      ...ofSchema
    })
  )
})

/** JSON as `tsconfig.json` has it, with comments and trailing commas. A repeated key would hide its first value. */
const parse = (source: Source): unknown => {
  const refuse = (offset: number, message: string): never => {
    const { line, column } = getLocation(source, offset)
    throw new LoadError(`${source.name}:${line}:${column}: ${message}`)
  }
  const keys: Array<Set<string>> = []
  const options = { allowTrailingComma: true }
  const checks: Jsonc.JSONVisitor = {
    onError: (code, offset) => refuse(offset, `The JSON is not valid (${Jsonc.printParseErrorCode(code)}).`),
    onObjectBegin: () => void keys.push(new Set()),
    onObjectEnd: () => void keys.pop(),
    onObjectProperty: (key, offset) =>
      keys.at(-1)!.has(key) ? refuse(offset, `The key "${key}" is repeated.`) : void keys.at(-1)!.add(key)
  }
  Jsonc.visit(source.body, checks, options)
  return Jsonc.parse(source.body, [], options)
}

/** The outputs, with paths that hold in the current folder. It throws a `LoadError`. */
export const readConfig = (file: string): ReadonlyArray<Output> => {
  const refuse = (message: string): never => {
    throw new LoadError(`${file}: ${message}`)
  }
  noteFile(file)
  if (!existsSync(file)) refuse("There is no such file. Write one, or name it with --config.")
  const decoded = Schema.decodeUnknownResult(Config)(parse(readSource(file)), { onExcessProperty: "error" })
  const config = Result.getOrElse(decoded, ({ message }) => refuse(message.replace(/\s*\n\s*/g, " ")))

  const beside = (path: string): string => {
    const [, revision = "", rest] = /^(git:[^:]+:)?(.*)$/s.exec(path)!
    return isUrl(path) || isAbsolute(rest) ? path : revision + join(dirname(file), rest)
  }
  const expand = (text: string): string =>
    text.replace(/\$\{(\w+)\}/g, (_, name: string) => process.env[name] ?? refuse(`The variable ${name} is not set.`))

  const outs = new Set<string>()
  return config.outputs.map(({ kind, operations, ...own }, index) => {
    const place = `outputs[${index}]`
    // Headers and scalars belong to a schema, and a token for one server must not go to another.
    const shared = own.schema === undefined || own.schema === config.schema ? config : undefined
    const schema = own.schema ?? config.schema ?? refuse(`${place} has no "schema", and neither has the file.`)
    if (kind === "manifest" && operations === undefined) refuse(`${place} is a manifest, and needs "operations".`)
    if (kind !== "manifest" && operations !== undefined) refuse(`${place} has "operations", but is no manifest.`)
    const out = beside(own.out)
    if (outs.has(resolve(out))) refuse(`${place} writes ${own.out}, as an earlier output does.`)
    outs.add(resolve(out))
    return {
      kind,
      out,
      schema: beside(expand(schema)),
      headers: Object.entries({ ...shared?.headers, ...own.headers }).map(
        ([name, value]) => `${name}: ${expand(value)}`
      ),
      scalars: { ...shared?.scalars, ...own.scalars },
      operations: operations?.map(beside)
    }
  })
}
