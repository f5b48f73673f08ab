/** What every kind of input becomes, and how faults in one are worded. */
import * as G from "graphql"
import { faultyDefaults } from "./defaults.ts"

export interface Loaded {
  readonly schema: G.GraphQLSchema
  /** The schema as SDL, with the directive uses that the input had. */
  readonly print: () => string
  /** Broken rules that leave the schema usable. */
  readonly warnings: ReadonlyArray<string>
}

/** An input cannot be used. The message is complete, with one fault a line. */
export class LoadError extends Error {
  override readonly name = "LoadError"
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

/** `file:line:column: message`, or `origin: message` for an error without a place. */
export const locate = (error: unknown, origin: string): string => {
  if (!(error instanceof G.GraphQLError) || !error.source || !error.locations?.length) {
    return `${origin}: ${messageOf(error)}`
  }
  const [{ line, column }] = error.locations
  return `${error.source.name}:${line}:${column}: ${error.message}`
}

/** A type of the wrong kind has no meaning in code. graphql-js tells its rules apart only by their messages. */
const wrongKind =
  /must be (Input|Output) Type|can only include Object types|must only implement Interface|must be Object type/

/** Throws for the rules that a usable schema cannot break, and returns the other broken ones. */
export const validate = (schema: G.GraphQLSchema, origin: string): Array<string> => {
  const errors = G.validateSchema(schema)
  const fatal = errors.filter(({ message }) => wrongKind.test(message))
  if (fatal.length > 0) throw new LoadError(fatal.map((error) => locate(error, origin)).join("\n"))
  // Only graphql 17 checks defaults, and its words give way to those that both versions share.
  const others = errors.filter(({ message }) => !message.includes("has invalid default value"))
  return [...others, ...faultyDefaults(schema)].map((error) => locate(error, origin))
}
