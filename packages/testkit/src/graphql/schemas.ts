/** What mock data and generated operations share: the forms of a schema, and values for its leaves. */
import { Api } from "@sycorax/graphql-server"
import { Effect } from "effect"
import * as G from "graphql"
import type { Dice } from "./dice.ts"
import { readScalar } from "./graphqlVersions.ts"

/** An API, SDL, or a graphql-js schema. */
export type SchemaSource = Api.Api<unknown> | string | G.GraphQLSchema

/** Throws the faults of a schema that cannot be built. */
export const toSchema = (source: SchemaSource): G.GraphQLSchema =>
  typeof source === "string"
    ? G.buildSchema(source)
    : G.isSchema(source)
      ? source
      : Effect.runSync(Api.toSchema(source))

/** Throws unless a name is that of a type or a field, so that a misspelt option is not passed over. */
export const assertCoordinate = (schema: G.GraphQLSchema, option: string, coordinate: string): void => {
  const [name, field, ...rest] = coordinate.split(".")
  const type = schema.getType(name)
  const hasField = (G.isObjectType(type) || G.isInterfaceType(type)) && field in type.getFields()
  if (type === undefined || rest.length > 0 || (field !== undefined && !hasField))
    throw new Error(`"${option}" names "${coordinate}", which is no type or output field of the schema.`)
}

const words = ["amber", "brook", "cedar", "dune", "ember", "fern", "grove", "harbor", "isle", "juniper", "kelp", "lark"]

const instant = (dice: Dice): string => new Date(Date.UTC(2020, 0, 1) + dice.between(0, 2e8) * 1000).toISOString()

const hex = (dice: Dice, length: number): string =>
  Array.from({ length }, () => dice.between(0, 15).toString(16)).join("")

/** Wire values, by the name of the scalar. */
const scalars = new Map<string, (dice: Dice) => unknown>([
  ["String", (dice) => `${dice.pick(words)} ${dice.pick(words)}`],
  ["Int", (dice) => dice.between(0, 100)],
  ["Float", (dice) => dice.between(0, 10_000) / 100],
  ["Boolean", (dice) => dice.chance(0.5)],
  ["ID", (dice) => String(dice.between(1, 1e9))],
  ["DateTime", instant],
  ["Date", (dice) => instant(dice).slice(0, 10)],
  ["URL", (dice) => `https://example.com/${dice.pick(words)}`],
  ["UUID", (dice) => `${hex(dice, 8)}-${hex(dice, 4)}-4${hex(dice, 3)}-8${hex(dice, 3)}-${hex(dice, 12)}`],
  ["BigInt", (dice) => String(dice.between(0, 1e9))],
  ["BigDecimal", (dice) => (dice.between(0, 10_000) / 100).toFixed(2)],
  ["Duration", (dice) => `PT${dice.between(1, 59)}S`],
  ["JSON", (dice) => ({ [dice.pick(words)]: dice.between(0, 100) })]
])

const accepts = (type: G.GraphQLScalarType, value: unknown): boolean => {
  try {
    return readScalar(type, value) !== undefined
  } catch {
    return false
  }
}

/** A wire value that the type accepts: of the kind that its name suggests, or any other. Undefined if none is. */
export const leafValue = (type: G.GraphQLLeafType, dice: Dice): unknown => {
  if (G.isEnumType(type)) return dice.pick(type.getValues()).name
  for (const make of [scalars.get(type.name), ...scalars.values()]) {
    const value = make?.(dice)
    if (value !== undefined && accepts(type, value)) return value
  }
  return undefined
}
