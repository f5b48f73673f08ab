/** Directive definitions and uses, from Schemas. */
import { Result, Schema, type SchemaAST } from "effect"
import {
  type ConstArgumentNode,
  type ConstDirectiveNode,
  type DirectiveLocation,
  GraphQLDirective,
  type GraphQLFieldConfigArgumentMap,
  Kind
} from "graphql"
import { valueToLiteral } from "../../internal/versions/values.ts"
import type { DirectiveDefinition, DirectiveUse } from "../definition/directives.ts"
import { metaOf, newUses, type UseNode } from "../draft/meta.ts"
import { externalValue } from "./defaults.ts"
import type { Registry } from "./registry.ts"
import { argumentSite, type Site } from "./sites.ts"

type Location = `${DirectiveLocation}`

const ofInputs = new Set<Location>(["INPUT_OBJECT", "INPUT_FIELD_DEFINITION", "ARGUMENT_DEFINITION"])

/** What derives the arguments of a directive, which may be of any input type. */
export interface ArgumentSource {
  fields(
    struct: SchemaAST.AST,
    siteOf: (name: string) => Site,
    location: "ARGUMENT_DEFINITION"
  ): { readonly configs: GraphQLFieldConfigArgumentMap }
}

interface Placement {
  readonly uses: ReadonlyArray<DirectiveUse>
  readonly location: Location
  readonly coordinate: string
  readonly nodes: Array<UseNode>
}

export class DirectiveTypes {
  readonly #registry: Registry
  readonly #inputs: () => ArgumentSource
  readonly #derived = new Map<DirectiveDefinition, GraphQLDirective | undefined>()
  readonly #placements: Array<Placement> = []
  readonly #nodes = new Map<string, { readonly nodes: Array<UseNode>; readonly placed: Set<DirectiveUse> }>()

  constructor(registry: Registry, inputs: () => ArgumentSource) {
    this.#registry = registry
    this.#inputs = inputs
  }

  get all(): ReadonlyArray<GraphQLDirective> {
    const byName = new Map(
      [...this.#derived.values()].flatMap((directive) => (directive ? [[directive.name, directive] as const] : []))
    )
    return [...byName.values()]
  }

  define(definition: DirectiveDefinition): void {
    if (this.#derived.has(definition)) return
    this.#derived.set(definition, undefined)
    const { name, locations, description, repeatable } = definition
    const site = { coordinate: `@${name}`, name: name.charAt(0).toUpperCase() + name.slice(1) }
    if (!this.#registry.checkName(name, site.coordinate)) return
    const args = this.#inputs().fields(
      Schema.Struct(definition.args ?? {}).ast,
      (arg) => argumentSite(site, arg),
      "ARGUMENT_DEFINITION"
    ).configs
    const signature = Object.entries(args).map(([arg, { type }]) => `${arg}: ${type}`)
    this.#registry.claim(site.coordinate, site.coordinate, `(${signature.join(", ")}) on ${locations.join(" | ")}`)
    const config = {
      name,
      description,
      args,
      isRepeatable: repeatable,
      locations: locations as ReadonlyArray<DirectiveLocation>
    }
    this.#derived.set(definition, new GraphQLDirective(config))
  }

  /**
   * Adds uses to an element, and gives the nodes of all that it has: several Schemas may stand for one element, and a
   * guard on any of them must hold. The nodes are filled in by `finish`, when the types of the arguments are complete.
   */
  place(
    given: ReadonlyArray<DirectiveUse> | undefined,
    location: Location,
    coordinate: string
  ): ReadonlyArray<ConstDirectiveNode> {
    const key = `${location} ${coordinate}`
    if (!this.#nodes.has(key)) this.#nodes.set(key, { nodes: [], placed: new Set() })
    const { nodes, placed } = this.#nodes.get(key)!
    const uses = given?.filter((use) => !placed.has(use)) ?? []
    if (uses.length === 0) return nodes
    for (const use of uses) placed.add(use)
    this.#placements.push({ uses, location, coordinate, nodes })
    // Later, because the arguments of a directive may lead back to the type that is being made.
    this.#registry.defer({ coordinate, name: "" }, () => uses.forEach((use) => this.define(use.definition)))
    return nodes
  }

  /**
   * One Schema may be both an object and an input, so a use is left out where it does not fit if it fits elsewhere.
   * One that fits nowhere is kept, for validation to report.
   */
  finish(): void {
    const fitsAsInput = new Set<DirectiveUse>()
    const fitsAsOutput = new Set<DirectiveUse>()
    for (const { uses, location } of this.#placements) {
      const fitting = ofInputs.has(location) ? fitsAsInput : fitsAsOutput
      for (const use of uses) if (use.definition.locations.includes(location)) fitting.add(use)
    }
    for (const { uses, location, coordinate, nodes } of this.#placements) {
      const made = uses.flatMap((use) => {
        const isOfOtherSide = ofInputs.has(location)
          ? fitsAsInput.has(use) || fitsAsOutput.has(use)
          : fitsAsInput.has(use)
        if (isOfOtherSide && !use.definition.locations.includes(location)) return []
        const node = Result.try(() => this.#toNode(use))
        if (Result.isSuccess(node)) return node.success ?? []
        const reason = (node.failure as Error).message.replaceAll(/\s+/g, " ")
        this.#registry.fault(coordinate, `The arguments of @${use.definition.name} are wrong here: ${reason}`)
        return []
      })
      nodes.push(...newUses(nodes, made))
    }
  }

  #toNode({ definition, args, attachment }: DirectiveUse): UseNode | undefined {
    const directive = this.#derived.get(definition)
    if (directive === undefined) return undefined
    const struct = Schema.Struct(definition.args ?? {}) as unknown as Schema.Codec<unknown, Record<string, unknown>>
    const encoded = Schema.encodeUnknownSync(struct)(args ?? {}, { onExcessProperty: "error" })
    const given = directive.args.flatMap((arg): Array<ConstArgumentNode> => {
      const value = encoded[metaOf(arg).key!]
      if (value === undefined) return []
      const literal = valueToLiteral(externalValue(value, arg.type), arg.type)
      if (literal === undefined) throw new Error(`"${arg.name}" is not a ${arg.type}.`)
      return [{ kind: Kind.ARGUMENT, name: { kind: Kind.NAME, value: arg.name }, value: literal }]
    })
    return { kind: Kind.DIRECTIVE, name: { kind: Kind.NAME, value: definition.name }, arguments: given, attachment }
  }
}
