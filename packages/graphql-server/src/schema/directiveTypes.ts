/** Directive definitions and uses, from Schemas. */
import { Result, Schema } from "effect"
import {
  type ConstArgumentNode,
  type ConstDirectiveNode,
  type DirectiveLocation,
  GraphQLDirective,
  Kind,
  valueToLiteral
} from "graphql"
import { externalValue } from "./defaults.ts"
import type { DirectiveDefinition, DirectiveUse } from "./definition.ts"
import type { InputTypes } from "./inputTypes.ts"
import { metaOf, type UseNode } from "./meta.ts"
import { argumentSite, type Registry } from "./registry.ts"

type Location = `${DirectiveLocation}`

interface Placement {
  readonly uses: ReadonlyArray<DirectiveUse>
  readonly location: Location
  readonly coordinate: string
  readonly nodes: Array<ConstDirectiveNode>
}

export class DirectiveTypes {
  readonly #registry: Registry
  readonly #inputs: () => InputTypes
  readonly #derived = new Map<DirectiveDefinition, GraphQLDirective | undefined>()
  readonly #placements: Array<Placement> = []

  constructor(registry: Registry, inputs: () => InputTypes) {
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

  /** The nodes for some uses. They are filled in by `finish`, when the types of the arguments are complete. */
  place(
    uses: ReadonlyArray<DirectiveUse> | undefined,
    location: Location,
    coordinate: string,
    nodes: Array<ConstDirectiveNode> = []
  ): ReadonlyArray<ConstDirectiveNode> | undefined {
    if (uses === undefined) return undefined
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
    const locations = new Map<object, Array<Location>>()
    for (const { uses, location } of this.#placements) locations.set(uses, [...(locations.get(uses) ?? []), location])
    for (const { uses, location, coordinate, nodes } of this.#placements) {
      for (const use of uses) {
        const allowed = use.definition.locations
        if (!allowed.includes(location) && locations.get(uses)!.some((other) => allowed.includes(other))) continue
        const node = Result.try(() => this.#toNode(use))
        if (Result.isFailure(node)) {
          const reason = (node.failure as Error).message.replaceAll(/\s+/g, " ")
          this.#registry.fault(coordinate, `The arguments of @${use.definition.name} are wrong here: ${reason}`)
        } else if (node.success !== undefined) nodes.push(node.success)
      }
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
