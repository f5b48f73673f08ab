import * as G from "graphql"
import { faultsOfLiteral } from "../../internal/versions/values.ts"
import { assumesValid } from "../../internal/versions/validity.ts"
import { allElements, elementsOf, type Located } from "../../internal/elements.ts"
import { choices, type Faults } from "../draft/faults.ts"
import { directivesOn } from "../draft/meta.ts"

const checkUse = (
  schema: G.GraphQLSchema,
  { coordinate, location }: Located,
  use: G.ConstDirectiveNode,
  isRepeat: boolean,
  faults: Faults
): void => {
  const name = `@${use.name.value}`
  const fault = (message: string): void => faults.add(coordinate, message)
  const directive = schema.getDirective(use.name.value)
  if (!directive) return fault(`The directive ${name} is not defined. Define it in SDL, or add it with Api.declare.`)
  if (!directive.locations.includes(location))
    fault(
      `${name} cannot be used on ${location}, only on ${directive.locations.join(", ")}. Move it, or add the location.`
    )
  if (isRepeat && !directive.isRepeatable) fault(`${name} is used here twice. Remove one, or make it repeatable.`)
  for (const { name: given, value } of use.arguments ?? []) {
    const arg = directive.args.find((arg) => arg.name === given.value)
    if (arg === undefined)
      fault(`${name} has no argument "${given.value}". ${choices(directive.args.map((arg) => arg.name))}`)
    else if (G.isInputType(arg.type))
      for (const message of faultsOfLiteral(value, arg.type))
        fault(`The argument "${arg.name}" of ${name} is wrong: ${message}`)
  }
  for (const arg of directive.args) {
    if (G.isRequiredArgument(arg) && !use.arguments?.some(({ name }) => name.value === arg.name))
      fault(`${name} needs the argument "${arg.name}: ${arg.type}". Add it.`)
  }
}

/** The way by which a directive's definition uses that directive, if it does. */
const selfUse = (schema: G.GraphQLSchema, directive: G.GraphQLDirective): string | undefined => {
  const reached = new Set<G.GraphQLNamedType | G.GraphQLDirective>([directive])
  for (const definition of reached) {
    for (const { coordinate, element } of elementsOf(definition)) {
      for (const { name } of directivesOn(element)) {
        if (name.value === directive.name) return coordinate
        const used = schema.getDirective(name.value)
        if (used) reached.add(used)
      }
      if ("type" in element) reached.add(G.getNamedType(element.type as G.GraphQLType))
    }
  }
  return undefined
}

/** graphql-js gives the place of a schema error only in its message, as the first name after the opening words. */
const coordinateIn = (message: string): string =>
  /(?:\b(?:[Tt]ype(?: of)?|Object|argument|field|Directive|Name|Interface)|^) ?"?(@\w+(?:\(\w+:\))?|(?<!^)[A-Z_][\w.]*(?:\(\w+:\))?|^\w+\.[\w.]+(?:\(\w+:\))?)/.exec(
    message
  )?.[1] ?? "schema"

const typeOf = (coordinate: string): string => /^@?\w+/.exec(coordinate)?.[0] ?? coordinate

/** Adds the faults of a whole schema to those of its parts. */
export const validate = (schema: G.GraphQLSchema, faults: Faults): void => {
  // A faulty type has stand-ins for what could not be derived, so what graphql-js says of it would mislead.
  const faulty = new Set(faults.all.map(({ coordinate }) => typeOf(coordinate)))
  for (const { message } of G.validateSchema(schema)) {
    const coordinate = coordinateIn(message)
    if (message.startsWith("Query root type must be provided")) continue
    if (!faulty.has(typeOf(coordinate))) faults.add(coordinate, message)
  }
  if (!schema.getQueryType()) faults.add("Query", "An API needs at least one query field. Add one with Api.query.")
  if (assumesValid(schema)) return
  for (const located of allElements(schema)) {
    const uses = directivesOn(located.element)
    uses.forEach((use, i) =>
      checkUse(schema, located, use, uses.findIndex(({ name }) => name.value === use.name.value) < i, faults)
    )
  }
  for (const directive of schema.getDirectives()) {
    const at = selfUse(schema, directive)
    if (at !== undefined)
      faults.add(
        String(directive),
        `The definition of ${directive} uses ${directive} itself, at ${at}. Remove that use.`
      )
  }
}
