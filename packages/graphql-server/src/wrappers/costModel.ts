/** How the cost of an operation is worked out. */
import { Schema } from "effect"
import {
  getNamedType,
  getNullableType,
  type GraphQLArgument,
  type GraphQLSchema,
  isAbstractType,
  isListType
} from "graphql"
import * as Directive from "../Directive.ts"
import { SchemaFaults } from "../index.ts"
import type { SchemaElement } from "../internal/elements.ts"
import { notesOf } from "../internal/fieldNotes.ts"
import { defaultOf, type Path, sizeAt, sizeOf } from "../internal/demand.ts"
import type * as Wrapper from "../Wrapper.ts"
import {
  demandWeights,
  type Input,
  type ListSize,
  listSizeFaults,
  listSizeOf,
  weighingArguments,
  weightedArguments
} from "./costHints.ts"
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
  readonly listSize: ListSize | undefined
  readonly inputs: ReadonlyArray<Input>
}

/** Where an element has both Sycorax's `@cost` and demand control's, the greater weight counts. */
const hintsOn = (schema: GraphQLSchema, element: SchemaElement): ReadonlyArray<Hint> => {
  const own = directive.read(element)
  const weights = demandWeights(schema, element)
  return weights.length === 0 ? own : [{ ...own[0], weight: Math.max(...weights, own[0]?.weight ?? -Infinity) }]
}

const ruleOf = perField(({ parentType, definition }, schema): Rule => {
  const type = getNamedType(definition.type)
  const declarations = Directive.declarationsOf(parentType, definition).map(({ field }) => field)
  const [hint = {}] = [...declarations, type].flatMap((element) => hintsOn(schema, element))
  const members = isAbstractType(type) ? schema.getPossibleTypes(type) : []
  const { pageArguments } = notesOf(definition)
  const isConnection = pageArguments !== undefined
  const isList = isListType(getNullableType(definition.type))
  const names = hint.multipliers ?? pageArguments
  const sizes = names && definition.args.filter(({ name }) => names.includes(name))
  return {
    weight:
      hint.weight ?? (isAbstractType(type) ? max(members.map((member) => hintsOn(schema, member)[0]?.weight ?? 1)) : 1),
    // The multipliers of a type say nothing of a field that gives one of it.
    sizes: sizes?.length === 0 && !isList && !isConnection ? undefined : sizes,
    isList,
    isConnection,
    listSize: listSizeOf({ schema, parentType, definition }),
    inputs: weightedArguments({ schema, parentType, definition })
  }
})

export const declaredWeight = (field: Wrapper.SelectedField, operation: Wrapper.Operation): number =>
  ruleOf(field, operation.schema).weight

/** A misspelt multiplier would count for nothing. That of a type may well be absent from a field. */
const multiplierFaults = ({ parentType, definition }: Wrapper.FieldSite): Array<string> => {
  const listed = [definition, ...parentType.getInterfaces().flatMap((type) => type.getFields()[definition.name] ?? [])]
  const [hint] = listed.flatMap(directive.read)
  const names = definition.args.map(({ name }) => name)
  const unknown = hint?.multipliers?.find((name) => !names.includes(name))
  if (unknown === undefined) return []
  return [
    `@cost names the multiplier "${unknown}", which is no argument of this field. It has ${names.join(", ") || "none"}.`
  ]
}

export const checkHints = (site: Wrapper.FieldSite): undefined => {
  const coordinate = `${site.parentType.name}.${site.definition.name}`
  const faults = [...multiplierFaults(site), ...listSizeFaults(site)].map((message) => ({ coordinate, message }))
  if (faults.length > 0) throw new SchemaFaults({ faults })
}

/** What a field weighs, and how many values it gives when the request does not say. */
export interface Estimates {
  readonly weightOf: (field: Wrapper.SelectedField) => number
  /** `declared` is the `assumedSize` of the field's `@listSize`. */
  readonly assumedSize: (field: Wrapper.SelectedField, kind: "page" | "sizable" | "list", declared?: number) => number
  /** Told of a field that needs exactly one of these arguments, and has none or several. */
  readonly onMissliced?: (field: Wrapper.SelectedField, slicing: ReadonlyArray<Path>) => void
}

/** What some selected fields cost. The fold goes upwards, so this holds an answer for whatever is above them. */
interface Cost {
  /** If their lists are as long as assumed. */
  readonly assumed: number
  /** If the size of the field above has counted their lists. */
  readonly sized: number
  /** If the lists that these paths lead to have this size. */
  readonly withSize: (paths: ReadonlyArray<Path>, size: number) => number
}

const free: Cost = { assumed: 0, sized: 0, withSize: () => 0 }

const combine =
  (f: (costs: ReadonlyArray<number>) => number) =>
  (costs: ReadonlyArray<Cost>): Cost => {
    // A fragment's selections are folded once, however often it is spread.
    let known: Map<string, number> | undefined
    return {
      assumed: f(costs.map(({ assumed }) => assumed)),
      sized: f(costs.map(({ sized }) => sized)),
      withSize: (paths, size) => {
        const key = `${size} ${paths.join(" ")}`
        known ??= new Map()
        if (!known.has(key)) known.set(key, f(costs.map((cost) => cost.withSize(paths, size))))
        return known.get(key)!
      }
    }
  }

export const total = (operation: Wrapper.Operation, { weightOf, assumedSize, onMissliced }: Estimates): number => {
  const weighArguments = weighingArguments()
  /** The size that the request gives a field, if it does. */
  const askedOf = (field: Wrapper.SelectedField, { sizes, listSize }: Rule): number | undefined => {
    if (sizes === undefined && listSize === undefined) return undefined
    const args = field.args()
    const multipliers = sizes?.flatMap(({ name }) => sizeAt(args, [name]) ?? []) ?? []
    const slices = listSize?.slicing.flatMap((path) => sizeAt(args, path) ?? []) ?? []
    if (listSize?.requiresOne && slices.length !== 1) onMissliced?.(field, listSize.slicing)
    // Slicing arguments do not add up, though they be a connection's `first` and `last`.
    const isSlicing = ({ name }: GraphQLArgument): boolean => listSize!.slicing.some((path) => path.join() === name)
    if (slices.length > 0 && sizes?.every(isSlicing)) return max([1, ...slices])
    return multipliers.length + slices.length === 0 ? undefined : max([1, sum(multipliers), ...slices])
  }
  const assumedOf = (field: Wrapper.SelectedField, { sizes, isList, isConnection, listSize }: Rule): number => {
    if (sizes === undefined && listSize === undefined)
      return isList && !isMetaField(field) ? assumedSize(field, "list") : 1
    const assumed = assumedSize(field, isConnection ? "page" : "sizable", listSize?.assumedSize)
    // A null takes the place of a default, and a resolver may well put that back.
    return max([assumed, listSize?.defaultSize ?? 0, ...(sizes ?? []).map(defaultOf).map(sizeOf)])
  }
  const costOf = (field: Wrapper.SelectedField, selected: Cost = free): Cost => {
    const rule = ruleOf(field, operation.schema)
    const { isList, listSize, sizes } = rule
    const asked = askedOf(field, rule)
    const size = asked ?? assumedOf(field, rule)
    const weight = Math.max(0, weightOf(field))
    const ofArguments = rule.inputs.length === 0 ? 0 : weighArguments(field, rule.inputs)
    // An argument may have a negative weight, which takes from the field's own and from nothing beneath it.
    const times = (count: number, below: number): number =>
      Math.min(
        count * (weight + below) + (ofArguments && Math.max(ofArguments, -count * weight)),
        Number.MAX_SAFE_INTEGER
      )

    const sizedFields = listSize?.sizedFields ?? []
    const count = sizedFields.length > 0 && !isList ? 1 : size
    const countsLists = (sizes !== undefined || listSize !== undefined) && !isList
    const below = countsLists ? selected.sized : selected.assumed
    const beneath = isMetaField(field) ? 0 : sizedFields.length > 0 ? selected.withSize(sizedFields, size) : below
    const all = times(count, beneath)
    return {
      assumed: all,
      sized: isList && !sizes?.length && !listSize?.slicing.length ? times(1, beneath) : all,
      withSize: (paths, given) => {
        const rests = paths.filter(([name]) => name === field.definition.name).map((path) => path.slice(1))
        if (rests.length === 0) return all
        const deeper = rests.filter((rest) => rest.length > 0)
        return times(
          deeper.length < rests.length ? Math.max(given, asked ?? 0) : count,
          deeper.length === 0 ? beneath : Math.max(selected.withSize(deeper, given), listSize ? beneath : 0)
        )
      }
    }
  }
  return operation.fold<Cost>({ field: costOf, all: combine(sum), any: combine(max) }).assumed
}
