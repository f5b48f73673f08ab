/** What demand control's `@cost(weight:)` and `@listSize` say of a field, under whatever names the schema has for them. */
import * as G from "graphql"
import * as Directive from "../Directive.ts"
import { argumentsOf, directivesOn } from "../internal/directiveUses.ts"
import type { SchemaElement } from "../internal/elements.ts"
import {
  defaultOf,
  defaultSize,
  faultsOfListSize,
  namesOf,
  type Path,
  sizedPaths,
  slicingPath,
  slicingRoute,
  stringsOf,
  unlistedOf
} from "../internal/demand.ts"
import type * as Wrapper from "../Wrapper.ts"
import { max, sum } from "./shared.ts"

const usesOf = (
  schema: G.GraphQLSchema,
  name: "cost" | "listSize",
  element: SchemaElement
): Array<G.ConstDirectiveNode> => {
  const uses = directivesOn(element)
  if (uses.length === 0) return []
  const names = namesOf(directivesOn(schema), name)
  return uses.filter((use) => names.has(use.name.value))
}

/** Sycorax's `@cost` cannot be on an argument, which tells its definition from that of demand control. */
export const demandWeights = (schema: G.GraphQLSchema, element: SchemaElement): Array<number> =>
  usesOf(schema, "cost", element)
    .filter(({ name }) => schema.getDirective(name.value)?.locations.includes(G.DirectiveLocation.ARGUMENT_DEFINITION))
    .map((use) => Number(argumentsOf(use).weight))
    .filter(Number.isFinite)

const listSizeUse = ({ schema, parentType, definition }: Wrapper.FieldSite): G.ConstDirectiveNode | undefined =>
  Directive.declarationsOf(parentType, definition).flatMap(({ field }) => usesOf(schema, "listSize", field))[0]

export const listSizeFaults = (site: Wrapper.FieldSite): Array<string> => {
  const use = listSizeUse(site)
  return use === undefined ? [] : faultsOfListSize(site, use)
}

export interface ListSize {
  readonly assumedSize: number | undefined
  readonly slicing: ReadonlyArray<Path>
  /** The largest default of the slicing arguments, or 0. */
  readonly defaultSize: number
  readonly sizedFields: ReadonlyArray<Path>
  readonly requiresOne: boolean
}

export const listSizeOf = (site: Wrapper.FieldSite): ListSize | undefined => {
  const use = listSizeUse(site)
  if (use === undefined) return undefined
  const defaults = site.schema.getDirective(use.name.value)?.args.map((arg) => [arg.name, defaultOf(arg)] as const)
  const given = { ...Object.fromEntries(defaults ?? []), ...argumentsOf(use) }
  const slicing = stringsOf(given.slicingArguments)
  return {
    assumedSize: typeof given.assumedSize === "number" ? given.assumedSize : undefined,
    slicing: slicing.map(slicingPath),
    defaultSize: max(slicing.map((text) => defaultSize(slicingRoute(site, text) ?? []) ?? 0)),
    sizedFields: stringsOf(given.sizedFields).flatMap(sizedPaths),
    requiresOne: slicing.length > 0 && given.requireOneSlicingArgument !== false
  }
}

/** An argument or an input field whose value may cost something. */
export interface Input {
  readonly name: string
  /** For being given at all. */
  readonly weight: number
  /** For each scalar or enum value in it. */
  readonly leafWeight: number
  readonly fields: ReadonlyArray<Input>
}

/** Whether a weight is anywhere in a type, so that the values of all others need not be walked. */
const hasWeights = (schema: G.GraphQLSchema, from: G.GraphQLInputObjectType): boolean => {
  const reached = new Set<G.GraphQLNamedType>([from])
  for (const type of reached) {
    const fields = G.isInputObjectType(type) ? Object.values(type.getFields()) : []
    if ([type, ...fields].some((element) => demandWeights(schema, element).length > 0)) return true
    for (const field of fields) reached.add(G.getNamedType(field.type))
  }
  return false
}

const inputsByType = new WeakMap<G.GraphQLInputObjectType, Array<Input>>()

const inputOf = (
  schema: G.GraphQLSchema,
  input: G.GraphQLArgument | G.GraphQLInputField,
  declarations: ReadonlyArray<SchemaElement>
): Array<Input> => {
  const type = G.getNamedType(input.type)
  const weight = declarations.flatMap((element) => demandWeights(schema, element)).at(0)
  const leafWeight = weight === undefined ? (demandWeights(schema, type).at(0) ?? 0) : 0
  const isWalked = G.isInputObjectType(type) && hasWeights(schema, type)
  if (!weight && !leafWeight && !isWalked) return []
  return [{ name: input.name, weight: weight ?? 0, leafWeight, fields: isWalked ? inputsOf(schema, type) : [] }]
}

const inputsOf = (schema: G.GraphQLSchema, type: G.GraphQLInputObjectType): ReadonlyArray<Input> => {
  if (inputsByType.has(type)) return inputsByType.get(type)!
  // Noted before it is filled, since an input may contain itself.
  const inputs: Array<Input> = []
  inputsByType.set(type, inputs)
  inputs.push(...Object.values(type.getFields()).flatMap((field) => inputOf(schema, field, [field])))
  return inputs
}

export const weightedArguments = ({ schema, parentType, definition }: Wrapper.FieldSite): ReadonlyArray<Input> =>
  definition.args.flatMap((arg) => {
    const inherited = parentType.getInterfaces().flatMap((type) => type.getFields()[definition.name]?.args ?? [])
    const listed = [arg, ...inherited.filter(({ name }) => name === arg.name)]
    return inputOf(schema, arg, [...listed, ...unlistedOf(arg)])
  })

/** Makes a function that weighs the arguments which a request gives a field. It walks a variable's value only once. */
export const weighingArguments = (): ((field: Wrapper.SelectedField, inputs: ReadonlyArray<Input>) => number) => {
  const known = new Map<unknown, { readonly input: Input; readonly weight: number }>()
  const ofValue = (value: unknown, input: Input): number => {
    if (value === undefined || value === null || (input.leafWeight === 0 && input.fields.length === 0)) return 0
    if (!Array.isArray(value) && input.fields.length === 0) return input.leafWeight
    const found = known.get(value)
    if (found?.input.fields === input.fields || found?.input === input) return found.weight
    const weight = Array.isArray(value) ? sum(value.map((item) => ofValue(item, input))) : ofAll(value, input.fields)
    known.set(value, { input, weight })
    return weight
  }
  const ofAll = (values: object, inputs: ReadonlyArray<Input>): number =>
    sum(
      inputs.map((input) => {
        const value: unknown = Object.hasOwn(values, input.name) ? Reflect.get(values, input.name) : undefined
        return value === undefined || value === null ? 0 : input.weight + ofValue(value, input)
      })
    )
  return (field, inputs) => {
    const given = inputs.filter(({ name }) => field.nodes[0].arguments?.some((arg) => arg.name.value === name))
    return given.length === 0 ? 0 : ofAll(field.args(), given)
  }
}
