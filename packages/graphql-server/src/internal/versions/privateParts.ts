/** All that is used of graphql-js beyond its index. Each is checked when this loads. */
import { version } from "graphql"
import * as inspection from "graphql/jsutils/inspect.js"
import * as rules from "graphql/validation/specifiedRules.js"
import * as validation from "graphql/validation/validate.js"

const present = <A>(part: A | undefined, name: string): A => {
  if (part !== undefined) return part
  throw new Error(`Sycorax needs ${name} of graphql, which ${version} lacks. It is made for graphql 16.11 to 17.1.`)
}

/** Prints a value as graphql-js's own messages do. */
export const inspect: (value: unknown) => string = present(inspection.inspect, "inspect")

export const specifiedSDLRules: typeof rules.specifiedSDLRules = present(rules.specifiedSDLRules, "specifiedSDLRules")

/** Gives the errors of SDL one by one, with their places. The public `buildASTSchema` throws them as one text. */
export const validateSDL: typeof validation.validateSDL = present(validation.validateSDL, "validateSDL")
