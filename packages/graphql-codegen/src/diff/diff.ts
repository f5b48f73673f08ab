/** The changes between two schemas, by what they mean for existing clients. */
import * as G from "graphql"
import { findSchemaChanges } from "./graphqlVersions.ts"

const severities = ["breaking", "dangerous", "safe"] as const

export type Changes = Readonly<Record<(typeof severities)[number], ReadonlyArray<string>>>

const builtInScalar = /^(Standard scalar |(Int|Float|ID) was added)/

/** graphql-js does not compare root types, though every operation starts at one. */
const rootChanges = (before: G.GraphQLSchema, after: G.GraphQLSchema): Array<string> =>
  Object.values(G.OperationTypeNode).flatMap((operation) => {
    const [old, current] = [before, after].map((schema) => schema.getRootType(operation)?.name)
    if (old === undefined || old === current) return []
    return [`The ${operation} root ${current ? `changed from ${old} to ${current}` : `${old} was removed`}.`]
  })

/** Nor does it compare `@oneOf`, which refuses inputs that were valid. */
const oneOfAdded = (before: G.GraphQLSchema, after: G.GraphQLSchema): Array<string> =>
  Object.values(before.getTypeMap()).flatMap((old) => {
    const current = after.getType(old.name)
    const isAdded = G.isInputObjectType(old) && !old.isOneOf && G.isInputObjectType(current) && current.isOneOf
    return isAdded ? [`${old.name} became a @oneOf input.`] : []
  })

/** graphql-js prints a removed description as "undefined", and a directive's name in place of its argument's. */
const reword = (change: string): string =>
  change
    .replace(/^(Description of [^"]+) has changed to "undefined"\.$/, "$1 was removed.")
    .replace(/^Description of @(\w+)\(\1\)/, "Description of an argument of @$1")

export const diff = (before: G.GraphQLSchema, after: G.GraphQLSchema): Changes => {
  // A built-in scalar comes and goes with its uses, and the change to a use is listed by itself.
  const changes = findSchemaChanges(before, after).filter(({ description }) => !builtInScalar.test(description))
  const among = (kinds: object): Array<string> =>
    changes.filter(({ type }) => type in kinds).map(({ description }) => description)
  return {
    breaking: [...among(G.BreakingChangeType), ...rootChanges(before, after), ...oneOfAdded(before, after)].toSorted(),
    dangerous: among(G.DangerousChangeType).toSorted(),
    safe: changes
      .filter(({ type }) => !(type in G.BreakingChangeType || type in G.DangerousChangeType))
      .map(({ description }) => reword(description))
      .toSorted()
  }
}

/** One change a line, the worst first. */
export const printChanges = (changes: Changes): string =>
  severities
    .flatMap((severity) => changes[severity].map((text) => `${severity}: ${text.replace(/\n/g, "\\n")}\n`))
    .join("") || "No changes.\n"
