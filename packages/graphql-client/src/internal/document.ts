/** Builds the text of an operation, with its variables and aliases. */
import type { Directive } from "./selection.ts"
import { type Arguments, encode, present, toLiteral } from "./values.ts"

/** How arguments are sent. */
export interface Style {
  /** Writes arguments into the query. One that GraphQL has no literal for is still a variable. */
  readonly inline?: boolean | undefined
  /** Leaves out the fields of input objects that are null. */
  readonly dropNullInputFields?: boolean | undefined
}

const unused = (name: string, isTaken: (candidate: string) => boolean, from = 2): string => {
  let candidate = name
  for (let n = from; isTaken(candidate); n++) candidate = `${name}_${n}`
  return candidate
}

export class Variables {
  readonly declared = new Map<string, { readonly type: string; readonly value: unknown }>()
  private readonly style: Style

  constructor(style: Style) {
    this.style = style
  }

  /** Without `inline`, the text depends on which keys are given, but not on their order or their values. */
  printArguments({ owner, signature, given }: Arguments): string {
    const { inline, dropNullInputFields } = this.style
    const values = new Map(present(signature, given, [owner]))
    const parts = Object.entries(signature).flatMap(([name, { type, default: json }]) => {
      const value = values.get(name)
      if (value === undefined) {
        const isLeftOut = inline || !Object.hasOwn(given, name) || (type.endsWith("!") && json === undefined)
        return isLeftOut ? [] : `${name}: ${this.variableFor(name, type, json && JSON.parse(json))}`
      }
      const encoded = (forLiteral: boolean): unknown =>
        encode(signature[name], value, [owner, name], { dropNullInputFields, forLiteral })
      return `${name}: ${(inline ? toLiteral(encoded(true)) : undefined) ?? this.variableFor(name, type, encoded(false))}`
    })
    return parts.length === 0 ? "" : `(${parts.join(", ")})`
  }

  printDirectives(directives: ReadonlyArray<Directive>): string {
    return directives.map(({ name, args }) => ` @${name}${this.printArguments(args)}`).join("")
  }

  private variableFor(wanted: string, type: string, value: unknown): string {
    const name = unused(wanted, (candidate) => this.declared.has(candidate), this.declared.size + 1)
    this.declared.set(name, { type, value })
    return `$${name}`
  }
}

/** One selection set. It shares its response names with the fragments in it, whose fields must not conflict. */
export class Block {
  readonly variables: Variables
  /** For each response name, what identifies a field that may use it again. */
  readonly names: Map<string, string | undefined>
  /** The response name of every field that was added, in order, once for each time. */
  readonly uses: Array<string>
  /** Each field of a mutation is an action, so two that are alike are still two. */
  readonly isMutation: boolean
  private readonly lines = new Set<string>()

  constructor(variables: Variables, isMutation = false, outer?: Block) {
    this.isMutation = isMutation
    this.variables = variables
    this.names = outer?.names ?? new Map()
    this.uses = outer?.uses ?? []
  }

  /** Adds a field under a name that is free, or that a field with the same `identity` has, and gives that name. */
  field(name: string, rest: string, identity?: string): string {
    const { names } = this
    const isTaken = (candidate: string): boolean =>
      names.has(candidate) && (identity === undefined || names.get(candidate) !== identity)
    const responseName = unused(name, isTaken, Math.max(2, names.size))
    names.set(responseName, identity)
    this.uses.push(responseName)
    this.lines.add(responseName === name ? name + rest : `${responseName}: ${name}${rest}`)
    return responseName
  }

  /** Adds a field that no other selection shares, so that its name in a response shows that this block has arrived. */
  marker(): string {
    const name = unused("deferred", (candidate) => this.names.has(candidate))
    this.names.set(name, undefined)
    this.lines.add(`${name}: __typename`)
    return name
  }

  fragment<A>(head: string, fill: (inner: Block) => A): A {
    const inner = new Block(this.variables, this.isMutation, this)
    const result = fill(inner)
    this.lines.add(`...${head} ${inner.print()}`)
    return result
  }

  /** A selection set cannot be empty. */
  print(): string {
    return `{ ${this.lines.size === 0 ? "__typename" : [...this.lines].join(" ")} }`
  }
}
