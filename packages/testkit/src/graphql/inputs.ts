/** Values for arguments, as a client would send them. */
import * as G from "graphql"
import type { Dice } from "./dice.ts"
import { leafValue } from "./schemas.ts"

/** Wire values for scalars, by name. `random` is seeded, from 0 up to 1. */
export type Scalars = Readonly<Record<string, (random: () => number) => unknown>>

/** Below this many levels, only what is required is given, so that a recursive input ends. */
const deepest = 3

/** A value of the type, which is null at times if it may be. */
export const inputValue = (type: G.GraphQLInputType, dice: Dice, scalars: Scalars, depth = 0): unknown =>
  !G.isNonNullType(type) && dice.chance(0.1) ? null : present(type, dice, scalars, depth)

const present = (type: G.GraphQLInputType, dice: Dice, scalars: Scalars, depth: number): unknown => {
  const inner = G.getNullableType(type)
  const isDeep = depth >= deepest
  if (G.isListType(inner)) {
    const length = isDeep ? 0 : dice.between(0, 3)
    return Array.from({ length }, () => inputValue(inner.ofType, dice, scalars, depth + 1))
  }
  if (G.isLeafType(inner)) {
    const value = Object.hasOwn(scalars, inner.name) ? scalars[inner.name](() => dice.next()) : leafValue(inner, dice)
    if (value !== undefined) return value
    throw new Error(`No value is known for the scalar "${inner.name}". Give one in "scalars", or "skip" its fields.`)
  }
  const fields = Object.values(inner.getFields())
  if (inner.isOneOf) {
    const ending = fields.filter((field) => !G.isInputObjectType(field.type))
    const field = dice.pick(isDeep && ending.length > 0 ? ending : fields)
    return { [field.name]: present(field.type, dice, scalars, depth + 1) }
  }
  return Object.fromEntries(
    fields
      .filter((field) => G.isRequiredInputField(field) || (!isDeep && dice.chance(0.5)))
      .map((field) => [field.name, inputValue(field.type, dice, scalars, depth + 1)])
  )
}
