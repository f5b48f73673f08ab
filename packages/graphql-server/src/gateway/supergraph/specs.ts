/** The specifications that a supergraph links, and the names under which it has their directives. */
import * as G from "graphql"
import { argumentsOf } from "../../internal/directiveUses.ts"
import type { Faults } from "../../schema/draft/faults.ts"

/** Those that are honoured, or that ask nothing of a gateway. What belongs to the first kind is not served. */
const machinery = new Set([
  "link",
  "core",
  "join",
  "inaccessible",
  "authenticated",
  "requiresScopes",
  "policy",
  "tag",
  "cacheTag"
])
const honoured = new Set([...machinery, "cost", "listSize"])

type Import = string | { readonly name: string; readonly as?: string }

export interface Specs {
  /** The specification's own name for a directive of Apollo's, by its name in the supergraph. */
  readonly standardName: (directive: string) => string | undefined
  /** Whether a type or a directive is there only for the gateway. */
  readonly isMachinery: (name: string, kind: "type" | "directive") => boolean
}

export const specsOf = (document: G.DocumentNode, faults: Faults): Specs => {
  const uses = document.definitions.flatMap((node) =>
    node.kind === G.Kind.SCHEMA_DEFINITION || node.kind === G.Kind.SCHEMA_EXTENSION ? (node.directives ?? []) : []
  )
  const names = new Map<string, string>()
  const prefixes = new Map<string, string>()
  for (const use of uses.filter(({ name }) => name.value === "link" || name.value === "core")) {
    const args = argumentsOf(use) as {
      url?: string
      feature?: string
      as?: string
      import?: Array<Import>
      for?: string
    }
    const url = String(args.url ?? args.feature)
    const spec = /^https:\/\/specs\.apollo\.dev\/(\w+)\/v/.exec(url)?.[1]
    if (spec === undefined || !honoured.has(spec)) {
      // A link that has a purpose may not be ignored by a server that does not know it.
      if (args.for) faults.add("supergraph", `It needs ${url} for ${args.for}, which this gateway does not implement.`)
      continue
    }
    names.set(args.as ?? spec, spec)
    prefixes.set(`${args.as ?? spec}__`, spec)
    for (const entry of [args.import ?? []].flat()) {
      const { name, as = name } = typeof entry === "string" ? { name: entry } : entry
      if (name.startsWith("@")) names.set(as.slice(1), name.slice(1))
    }
  }
  if (names.get("join") !== "join") {
    faults.add(
      "supergraph",
      "It does not link the join specification, so it is no supergraph. Compose the subgraphs first."
    )
  }
  const prefixOf = (name: string): string => name.slice(0, name.indexOf("__") + 2)
  const standardName = (name: string): string | undefined =>
    names.get(name) ?? (prefixes.get(prefixOf(name)) === "cost" ? name.slice(prefixOf(name).length) : undefined)
  return {
    standardName,
    isMachinery: (name, kind) =>
      machinery.has(prefixes.get(prefixOf(name)) ?? (kind === "directive" ? names.get(name) : undefined) ?? "")
  }
}
