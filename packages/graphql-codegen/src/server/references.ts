/** The TypeScript type and the Schema for each place that has a GraphQL type. */
import * as G from "graphql"
import { GenerationError } from "../emit/scalars.ts"
import { identifier, quote } from "../emit/text.ts"
import { type Element, usesOn } from "./definitions.ts"

export interface Reference {
  readonly type: string
  readonly schema: string
}

const builtIn = new Map<string, Reference>([
  ["String", { type: "string", schema: "$Schema.String" }],
  ["ID", { type: "string", schema: "$Schema.String" }],
  ["Int", { type: "number", schema: "$Schema.Int" }],
  ["Float", { type: "number", schema: "$Schema.Finite" }],
  ["Boolean", { type: "boolean", schema: "$Schema.Boolean" }]
])

const wrap = (type: G.GraphQLType, inner: Reference, isRequired = false): Reference => {
  if (G.isNonNullType(type)) return wrap(type.ofType, inner, true)
  if (!isRequired) {
    const value = wrap(type, inner, true)
    return { type: `${value.type} | null`, schema: `$Schema.NullOr(${value.schema})` }
  }
  if (!G.isListType(type)) return inner
  const item = wrap(type.ofType, inner)
  return { type: `readonly (${item.type})[]`, schema: `$Schema.Array(${item.schema})` }
}

/** The first use of a directive on any of the elements. */
export const findUse = (elements: ReadonlyArray<Element>, directive: string): G.ConstDirectiveNode | undefined =>
  elements.flatMap(usesOn).find(({ name }) => name.value === directive)

/** A field, an argument or an input field. */
export type Place = Element & { readonly type: G.GraphQLType; toString(): string }

/** Refers to types, and collects the newtypes that it meets. */
export class References {
  private readonly schema: G.GraphQLSchema
  /** The type beneath each newtype. */
  private readonly newtypes = new Map<string, string>()
  private readonly mapped: ReadonlySet<string>

  constructor(schema: G.GraphQLSchema, mapped: Iterable<string>) {
    this.schema = schema
    this.mapped = new Set(mapped)
  }

  /** `inherited` is the same place in the interfaces, whose `@newtype` holds unless this one has its own. */
  to(place: Place, inherited: ReadonlyArray<Element> = [], isRequired = false): Reference {
    const use = findUse([place, ...inherited], "newtype")
    return wrap(place.type, this.named(use ? this.newtype(place, use) : G.getNamedType(place.type).name), isRequired)
  }

  /** The declarations of the newtypes met so far. They must follow those of scalars and enums. */
  declarations(): Array<string> {
    return Array.from(this.newtypes, ([name, base]) => {
      const id = identifier(name)
      return `export const ${id} = ${this.named(base).schema}.pipe($Schema.brand(${quote(name)}))\nexport type ${id} = typeof ${id}.Type`
    })
  }

  private named(name: string): Reference {
    const declared = { type: identifier(name), schema: identifier(name) }
    return this.mapped.has(name) ? declared : (builtIn.get(name) ?? declared)
  }

  /** A field or an argument does not know its parent in graphql 16. */
  private coordinateOf(place: Place): string {
    for (const type of Object.values(this.schema.getTypeMap())) {
      for (const field of "getFields" in type
        ? Object.values<Place & { name: string; args?: ReadonlyArray<G.GraphQLArgument> }>(type.getFields())
        : []) {
        if (field === place) return `${type}.${field.name}`
        const arg = field.args?.find((arg) => arg === place)
        if (arg !== undefined) return `${type}.${field.name}(${arg.name}:)`
      }
    }
    return String(place)
  }

  private newtype(place: Place, use: G.ConstDirectiveNode): string {
    const fault = (problem: string): GenerationError =>
      new GenerationError(`The @newtype on ${this.coordinateOf(place)} ${problem}`)
    const given = use.arguments?.find(({ name }) => name.value === "name")?.value
    if (given?.kind !== G.Kind.STRING || !/^[A-Za-z_]\w*$/.test(given.value)) {
      throw fault('needs a name of letters, digits and underscores, as in @newtype(name: "BookId").')
    }
    const name = given.value
    const base = G.getNamedType(place.type)
    if (!G.isLeafType(base)) throw fault(`needs a scalar or an enum, but "${base.name}" is neither. Remove it.`)
    if (this.schema.getType(name) || builtIn.has(name)) throw fault(`has the name of the type "${name}". Rename it.`)
    const earlier = this.newtypes.get(name) ?? base.name
    if (earlier !== base.name) {
      throw fault(`makes "${name}" of ${base.name}, but elsewhere it is made of ${earlier}. Rename one of them.`)
    }
    this.newtypes.set(name, base.name)
    return name
  }
}
