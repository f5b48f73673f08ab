/** Changes to the directives that a schema defines. */
import type * as G from "graphql"
import { breaking, byName, type Change, documentationChanges, safe } from "./change.ts"
import { directiveArguments, inputChanges } from "./members.ts"

/** These differ with the server's version. `@defer` and `@stream` are not among them, since a schema chooses those. */
const builtIn = new Set(["include", "skip", "deprecated", "specifiedBy", "oneOf"])

const ownDirectives = (schema: G.GraphQLSchema): Array<G.GraphQLDirective> =>
  schema.getDirectives().filter(({ name }) => !builtIn.has(name))

const repeatableChanges = (old: G.GraphQLDirective, current: G.GraphQLDirective): Array<Change> => {
  if (old.isRepeatable === current.isRepeatable) return []
  return current.isRepeatable
    ? safe("DIRECTIVE_REPEATABLE_ADDED", `${old}`, `Repeatable flag was added to ${old}.`)
    : breaking("DIRECTIVE_REPEATABLE_REMOVED", `${old}`, `Repeatable flag was removed from ${old}.`)
}

const locationChanges = (old: G.GraphQLDirective, current: G.GraphQLDirective): Array<Change> => {
  const [before, after] = [old, current].map(({ locations }) => Array.from(new Set(locations), (name) => ({ name })))
  return byName(before, after, {
    removed: ({ name }) => breaking("DIRECTIVE_LOCATION_REMOVED", `${old}`, `${name} was removed from ${old}.`),
    added: ({ name }) => safe("DIRECTIVE_LOCATION_ADDED", `${old}`, `${name} was added to ${old}.`)
  })
}

export const directiveChanges = (before: G.GraphQLSchema, after: G.GraphQLSchema): Array<Change> =>
  byName(ownDirectives(before), ownDirectives(after), {
    removed: (old) => breaking("DIRECTIVE_REMOVED", `${old}`, `Directive ${old} was removed.`),
    added: (current) => safe("DIRECTIVE_ADDED", `${current}`, `Directive ${current} was added.`),
    kept: (old, current) => [
      ...inputChanges(directiveArguments, `${old}`, old.args, current.args),
      ...repeatableChanges(old, current),
      ...locationChanges(old, current),
      ...documentationChanges(`${old}`, old, current)
    ]
  })
