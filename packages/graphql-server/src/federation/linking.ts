/** Which of a schema's directives are federation's, and the `@link` that says so. */
import * as G from "graphql"
import { valueToLiteral } from "../internal/versions/values.ts"
import { allElements } from "../internal/elements.ts"
import { argumentsOf } from "../internal/directiveUses.ts"
import type { Faults } from "../schema/draft/faults.ts"
import { directivesOn } from "../schema/draft/meta.ts"
import { costInCode, type Link, mark, specified } from "./directives.ts"

const url = "https://specs.apollo.dev/federation/v2."

/** The oldest version that is linked unless one is asked for. All routers of today take it. */
const usualMinor = 3

const ofVersion1 = new Set(["key", "external", "requires", "provides", "extends", "tag"])

export const isFederationLink = (use: G.ConstDirectiveNode): boolean =>
  use.name.value === "link" && String(argumentsOf(use).url).startsWith(url)

export interface Linking {
  /** Federation's name for each directive that is used, by its name here. */
  readonly names: ReadonlyMap<string, string>
  /** Undefined for version 1. */
  readonly link: G.ConstDirectiveNode | undefined
}

const sinceOf = (name: string, use: G.ConstDirectiveNode): number =>
  name === "override" && "label" in argumentsOf(use) ? 7 : specified.get(name)!.since

const linkNode = (minor: number, { as, import: imports }: Omit<Link, "url">): G.ConstDirectiveNode => {
  const given = Object.entries({ url: `${url}${minor}`, as, import: imports }).filter(
    ([, value]) => value !== undefined
  )
  const anything = new G.GraphQLScalarType({ name: "Any" })
  return {
    kind: G.Kind.DIRECTIVE,
    name: { kind: G.Kind.NAME, value: "link" },
    arguments: given.map(([name, value]) => ({
      kind: G.Kind.ARGUMENT,
      name: { kind: G.Kind.NAME, value: name },
      value: valueToLiteral(value, anything)!
    }))
  }
}

/** The name under which the link imports federation's `@cost`, if it does. */
export const importedCost = (uses: ReadonlyArray<G.ConstDirectiveNode>): string | undefined => {
  const written = uses.find(isFederationLink)
  const imports = [(written && (argumentsOf(written) as Partial<Link>).import) ?? []].flat()
  const isImported = imports.some((entry) => (typeof entry === "string" ? entry : entry.name) === "@cost")
  return isImported ? localName(uses, "cost") : undefined
}

/** The name under which a schema uses one of federation's directives. */
export const localName = (uses: ReadonlyArray<G.ConstDirectiveNode>, name: string): string => {
  const written = uses.find(isFederationLink)
  const imports = [(written && (argumentsOf(written) as Partial<Link>).import) ?? []].flat()
  const alias = imports.find((entry) => typeof entry !== "string" && entry.name === `@${name}`)
  return (typeof alias === "object" && alias.as?.slice(1)) || name
}

/** Importing federation's `@cost` under the name of another would give the router that one's uses. */
const checkCost = (definition: G.GraphQLDirective | null | undefined, faults: Faults): void => {
  if (!definition || definition.args.map(({ name, type }) => `${name}: ${type}`).join() === "weight: Int!") return
  faults.add(
    `@${definition.name}`,
    `The link imports federation's @cost under this name, which a directive of the API's own has too. Import it as { name: "@cost", as: "@weight" }, or use only one of the two.`
  )
}

/** A link that the author has written is kept, with its version and its aliases, and gains what it lacks. */
export const linkingOf = (schema: G.GraphQLSchema, version: 1 | `2.${number}` | undefined, faults: Faults): Linking => {
  const written = directivesOn(schema).find(isFederationLink)
  const own = (written ? argumentsOf(written) : {}) as Partial<Link>
  const imports = [own.import ?? []].flat()
  const imported = new Map(
    imports.map((entry) => (typeof entry === "string" ? [entry, entry] : [entry.as ?? entry.name, entry.name]))
  )
  const prefix = `${own.as ?? "federation"}__`
  const nameOf = (local: string): string | undefined => {
    if (local === costInCode && schema.getDirective(local)?.description === mark) return "cost"
    const name =
      imported.get(`@${local}`)?.slice(1) ?? (local.startsWith(prefix) ? local.slice(prefix.length) : undefined)
    if (name !== undefined) return name
    const definition = schema.getDirective(local)
    // The SDL of version 1 often spells the definitions out.
    return !definition || definition.description === mark || (version === 1 && ofVersion1.has(local))
      ? local
      : undefined
  }

  const asked = version === undefined ? own.url?.slice(url.length) : String(version).slice(2)
  if (version !== 1 && asked !== undefined && !/^\d+$/.test(asked)) {
    faults.add("schema", 'The version of federation must be 1, or a string such as "2.5".')
  }
  let minor = Number(asked ?? usualMinor) || 0
  const names = new Map<string, string>()
  for (const { coordinate, element } of allElements(schema)) {
    for (const use of directivesOn(element)) {
      const local = use.name.value
      const name = nameOf(local)
      if (name === undefined || !specified.has(name)) continue
      names.set(local, name)
      const since = sinceOf(name, use)
      if (version === 1 ? ofVersion1.has(name) : since <= minor) continue
      if (version !== 1 && asked === undefined) minor = since
      else
        faults.add(
          coordinate,
          `This use of @${name} needs version 2.${since} of federation. Ask for that, or remove it.`
        )
    }
  }
  for (const [local, name] of names) if (name === "cost") checkCost(schema.getDirective(local), faults)
  if (version === 1) return { names, link: undefined }
  const lacking = new Set(
    [...names.keys()].filter(
      (local) => local !== "link" && local !== costInCode && !imported.has(`@${local}`) && !local.startsWith(prefix)
    )
  )
  const hasCostInCode = names.has(costInCode) && schema.getDirective(costInCode)?.description === mark
  if (hasCostInCode && ![...imported.values()].includes("@cost")) lacking.add("cost")
  const all = [...imports, ...[...lacking].toSorted().map((local) => `@${local}`)]
  return {
    names: names.set("link", "link"),
    link: linkNode(minor, { as: own.as, import: all.length > 0 ? all : undefined })
  }
}
