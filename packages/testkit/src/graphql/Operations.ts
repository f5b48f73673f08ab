/** Valid operations for any schema, for property tests. */
import { Arbitrary, Schema } from "effect"
import type { OperationTypeNode } from "graphql"
import type { Scalars } from "./inputs.ts"
import { fieldsOf, OperationBuilder, type Settings } from "./operationBuilder.ts"
import { assertCoordinate, type SchemaSource, toSchema } from "./schemas.ts"

/** A document with values for its variables. It is a request for `interpreter.execute`. */
export interface Operation {
  readonly query: string
  readonly variables: Readonly<Record<string, unknown>>
}

/** Options of `arbitrary`. */
export interface Options {
  /** The default is `"query"`. */
  readonly kind?: "query" | "mutation" | "subscription" | undefined
  /** How deeply fields nest, not counting `__typename`. The default is 4. */
  readonly maxDepth?: number | undefined
  /** Wire values for scalars, by name. */
  readonly scalars?: Scalars | undefined
  /** Fields to leave out, such as `Query.secret`, and types whose fields and optional arguments are left out. */
  readonly skip?: ReadonlyArray<string> | undefined
}

const upTo = (minimum: number, maximum: number): Arbitrary.Arbitrary<number> =>
  Arbitrary.schema(Schema.Int.check(Schema.isBetween({ minimum, maximum })))

/** Operations with arguments, variables, aliases, fragments, `@skip` and `@include`. They shrink to fewer fields. */
export const arbitrary = (source: SchemaSource, options: Options = {}): Arbitrary.Arbitrary<Operation> => {
  const { maxDepth = 4, scalars = {}, skip = [] } = options
  // The enum's members are these very strings.
  const kind = (options.kind ?? "query") as OperationTypeNode
  const schema = toSchema(source)
  if (!Number.isInteger(maxDepth) || maxDepth < 1)
    throw new RangeError(`"maxDepth" must be a whole number from 1 up, but it is ${maxDepth}.`)
  for (const name of Object.keys(scalars)) assertCoordinate(schema, "scalars", name)
  for (const name of skip) assertCoordinate(schema, "skip", name)
  const settings: Settings = { schema, scalars, skip: new Set(skip) }
  const root = schema.getRootType(kind)
  if (!root || fieldsOf(settings, root).length === 0) throw new Error(`The schema has no ${kind} field to select.`)
  const walk = Arbitrary.all({ seed: upTo(0, 2 ** 30), depth: upTo(1, maxDepth) })
  return Arbitrary.map(Arbitrary.array(walk, { minLength: 1 }), (walks) => {
    const builder = new OperationBuilder(settings, kind)
    for (const { seed, depth } of walks) builder.walk(seed, depth)
    return { query: builder.print(), variables: builder.variables }
  })
}
