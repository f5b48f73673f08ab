/** How the cost of an operation is worked out. */
import { Schema } from "effect"
import { getNamedType, getNullableType, type GraphQLArgument, isAbstractType, isListType } from "graphql"
import * as Directive from "../Directive.ts"
import { SchemaFaults } from "../index.ts"
import { notesOf } from "../internal/fieldNotes.ts"
import { coerceInputLiteral } from "../internal/versions/values.ts"
import type * as Wrapper from "../Wrapper.ts"
import { isMetaField, max, perField, sum } from "./shared.ts"

/** The arguments of `@cost`. */
export interface Hint {
  readonly weight?: number | undefined
  /** The names of arguments that tell how many values the field gives: a number, or a list's length. They add up. */
  readonly multipliers?: ReadonlyArray<string> | undefined
}

/** `@cost(weight, multipliers)`. On a type, it stands for each field that returns the type and has no `@cost` itself. */
export const directive: Directive.Directive<Hint> = Directive.make("cost", {
  locations: ["FIELD_DEFINITION", "OBJECT", "INTERFACE", "UNION", "ENUM", "SCALAR"],
  args: { weight: Schema.optional(Schema.Finite), multipliers: Schema.optional(Schema.Array(Schema.String)) }
})

/** What the schema says of one field. */
interface Rule {
  readonly weight: number
  /** The arguments that give its size. Undefined if nothing says that it has one. */
  readonly sizes: ReadonlyArray<GraphQLArgument> | undefined
  readonly isList: boolean
  readonly isConnection: boolean
}

const ruleOf = perField(({ parentType, definition }, schema): Rule => {
  const type = getNamedType(definition.type)
  const declarations = Directive.declarationsOf(parentType, definition).map(({ field }) => field)
  const [hint = {}] = [...declarations, type].flatMap(directive.read)
  const members = isAbstractType(type) ? schema.getPossibleTypes(type) : []
  const { pageArguments } = notesOf(definition)
  const isConnection = pageArguments !== undefined
  const isList = isListType(getNullableType(definition.type))
  const names = hint.multipliers ?? pageArguments
  const sizes = names && definition.args.filter(({ name }) => names.includes(name))
  return {
    weight:
      hint.weight ?? (isAbstractType(type) ? max(members.map((member) => directive.read(member)[0]?.weight ?? 1)) : 1),
    // The multipliers of a type say nothing of a field that gives one of it.
    sizes: sizes?.length === 0 && !isList && !isConnection ? undefined : sizes,
    isList,
    isConnection
  }
})

export const declaredWeight = (field: Wrapper.SelectedField, operation: Wrapper.Operation): number =>
  ruleOf(field, operation.schema).weight

/** A misspelt multiplier would count for nothing. That of a type may well be absent from a field. */
export const checkMultipliers = ({ parentType, definition }: Wrapper.FieldSite): undefined => {
  const listed = [definition, ...parentType.getInterfaces().flatMap((type) => type.getFields()[definition.name] ?? [])]
  const [hint] = listed.flatMap(directive.read)
  const names = definition.args.map(({ name }) => name)
  const unknown = hint?.multipliers?.find((name) => !names.includes(name))
  if (unknown === undefined) return
  const message = `@cost names the multiplier "${unknown}", which is no argument of this field. It has ${names.join(", ") || "none"}.`
  throw new SchemaFaults({ faults: [{ coordinate: `${parentType.name}.${definition.name}`, message }] })
}

const sizeOf = (value: unknown): number => Math.max(0, Array.isArray(value) ? value.length : Number(value) || 0)

const defaultOf = ({ default: given, defaultValue, type }: GraphQLArgument): unknown =>
  given?.literal ? coerceInputLiteral(given.literal, type) : (given?.value ?? defaultValue)

/** What a field weighs, and how many values it gives when the request does not say. */
export interface Estimates {
  readonly weightOf: (field: Wrapper.SelectedField) => number
  readonly assumedSize: (field: Wrapper.SelectedField, kind: "page" | "sizable" | "list") => number
}

/** What is beneath a field, if its lists are as long as assumed, and if the field's own size has counted them. */
type Cost = readonly [assumed: number, sized: number]

const free: Cost = [0, 0]

export const total = (operation: Wrapper.Operation, { weightOf, assumedSize }: Estimates): number => {
  const multiplierOf = (field: Wrapper.SelectedField, { sizes, isList, isConnection }: Rule): number => {
    if (sizes === undefined) return isList && !isMetaField(field) ? assumedSize(field, "list") : 1
    const args = field.args()
    const given = sizes.map(({ name }) => args[name]).filter((value) => value !== undefined && value !== null)
    if (given.length > 0) return Math.max(1, sum(given.map(sizeOf)))
    // A null takes the place of a default, and a resolver may well put that back.
    return max([assumedSize(field, isConnection ? "page" : "sizable"), ...sizes.map(defaultOf).map(sizeOf)])
  }
  const combine =
    (f: (costs: ReadonlyArray<number>) => number) =>
    (costs: ReadonlyArray<Cost>): Cost => [f(costs.map(([assumed]) => assumed)), f(costs.map(([, sized]) => sized))]
  const [cost] = operation.fold<Cost>({
    field: (field, [assumed, sized] = free) => {
      const rule = ruleOf(field, operation.schema)
      const beneath = isMetaField(field) ? 0 : rule.sizes !== undefined && !rule.isList ? sized : assumed
      const each = Math.max(0, weightOf(field)) + beneath
      const all = Math.min(multiplierOf(field, rule) * each, Number.MAX_SAFE_INTEGER)
      return [all, rule.isList && !rule.sizes?.length ? each : all]
    },
    all: combine(sum),
    any: combine(max)
  })
  return cost
}
