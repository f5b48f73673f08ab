/** The changes between two schemas, by what they mean for existing clients. */
import * as G from "graphql"
import { breaking, type Change, safe } from "./change.ts"
import { directiveChanges } from "./directives.ts"
import { typeChanges } from "./types.ts"

export type { Change } from "./change.ts"

const rootChanges = (before: G.GraphQLSchema, after: G.GraphQLSchema): Array<Change> =>
  Object.values(G.OperationTypeNode).flatMap((operation) => {
    const [old, current] = [before, after].map((schema) => schema.getRootType(operation)?.name)
    const root = `The ${operation} root`
    if (old === undefined) return current ? safe("ROOT_ADDED", current, `${root} ${current} was added.`) : []
    if (current === undefined) return breaking("ROOT_REMOVED", old, `${root} ${old} was removed.`)
    return old === current ? [] : breaking("ROOT_CHANGED", old, `${root} changed from ${old} to ${current}.`)
  })

const rank = { breaking: 0, dangerous: 1, safe: 2 }

/** Every change, the worst first, and then in the order of their messages. */
export const diff = (before: G.GraphQLSchema, after: G.GraphQLSchema): ReadonlyArray<Change> =>
  [...rootChanges(before, after), ...typeChanges(before, after), ...directiveChanges(before, after)].toSorted(
    (a, b) => rank[a.severity] - rank[b.severity] || Number(a.message > b.message) - Number(a.message < b.message)
  )

/** Descriptions and reasons are anyone's text, which must neither start a line nor steer a terminal. */
const escapeControls = (text: string): string =>
  text.replace(/\p{Cc}/gu, (control) =>
    control === "\n" ? "\\n" : `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`
  )

/** One change a line. */
export const printChanges = (changes: ReadonlyArray<Change>): string =>
  changes.map(({ severity, message }) => `${severity}: ${escapeControls(message)}\n`).join("") || "No changes.\n"
