import type { SchemaAST } from "effect"
import { type GraphQLNamedType, specifiedScalarTypes } from "graphql"
import { ownName } from "../ast/names.ts"
import { isName } from "../draft/draft.ts"
import type { Faults } from "../draft/faults.ts"
import { type ArgumentSource, DirectiveTypes } from "./directiveTypes.ts"
import type { Site } from "./sites.ts"

/** Far more object types than any real schema has. */
const maxDeferred = 20_000

interface Claim {
  readonly coordinate: string
  readonly definition: string
}

/** The state of one derivation: its named types, the work that it has put off, and its faults. */
export class Registry {
  readonly directives: DirectiveTypes
  /** Whether two types want one name, so that no GraphQLSchema can hold them. */
  hasClash = false
  readonly #faults: Faults
  readonly #types = new Map<string, GraphQLNamedType>()
  readonly #claims = new Map<string, Claim>()
  readonly #siteNames = new Map<object, string>()
  readonly #deferred: Array<() => void> = []
  #isEndless = false
  #listDepth = 0

  constructor(faults: Faults, inputs: () => ArgumentSource) {
    this.#faults = faults
    this.directives = new DirectiveTypes(this, inputs)
    for (const { name } of specifiedScalarTypes) this.claim(name, "the GraphQL specification", "scalar")
  }

  fault(coordinate: string, message: string): void {
    this.#faults.add(coordinate, message)
  }

  /** Reports a name that GraphQL does not allow, and tells whether it does. */
  checkName(name: string, coordinate: string): boolean {
    if (isName(name)) return true
    this.fault(
      coordinate,
      `"${name}" is not a GraphQL name. Use letters, digits and underscores, and start with neither a digit nor "__".`
    )
    return false
  }

  /** A type's name: its own, or else that of the first site at which `body` was seen. */
  nameOf(nodes: ReadonlyArray<SchemaAST.AST>, body: object, site: Site): string {
    const name = ownName(nodes) ?? this.#siteNames.get(body)
    if (name !== undefined) return this.checkName(name, site.coordinate) ? name : site.name
    this.#siteNames.set(body, site.name)
    return site.name
  }

  /**
   * Records what a name stands for. Effect copies nodes freely, so identity cannot tell whether two Schemas are one
   * type. They are if their definitions read the same.
   */
  claim(name: string, coordinate: string, definition: string): void {
    const first = this.#claims.get(name)
    if (first === undefined) this.#claims.set(name, { coordinate, definition })
    else if (first.definition !== definition) {
      this.hasClash = true
      this.fault(
        name,
        `Two different types are named "${name}": ${first.definition} at ${first.coordinate}, and ${definition} at ` +
          `${coordinate}. Give one of them another identifier.`
      )
    }
  }

  /** The one instance of a named type. Two kinds that share a name are kept apart here, and reported by `claim`. */
  intern<Type extends GraphQLNamedType>(kind: string, name: string, make: () => Type): Type {
    const key = `${kind} ${name}`
    if (!this.#types.has(key)) this.#types.set(key, make())
    return this.#types.get(key) as Type
  }

  /**
   * Puts off the fields of a type until the type exists, which lets types refer to each other. A suspension that
   * makes a new struct each time would put off work for ever, so there is a limit.
   */
  defer(site: Site, work: () => void): void {
    if (this.#deferred.length < maxDeferred) this.#deferred.push(work)
    else if (!this.#isEndless) {
      this.#isEndless = true
      this.fault(site.coordinate, "This Schema never ends. Let Schema.suspend return a constant, not a new Schema.")
    }
  }

  /** Derives the item of a list. A list that holds only itself would never end, so there is a limit here too. */
  item<A>(site: Site, derive: () => A): A | undefined {
    if (this.#listDepth > 32)
      return void this.fault(site.coordinate, "A list that holds itself has no GraphQL form. Put a struct in between.")
    this.#listDepth++
    const item = derive()
    this.#listDepth--
    return item
  }

  /** Does all deferred work, and the work that it defers in turn. */
  finish(): void {
    for (const work of this.#deferred) work()
    this.#deferred.length = 0
  }
}
