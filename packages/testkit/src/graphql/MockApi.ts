/** Seeded data for a whole schema. */
import { Api } from "@sycorax/graphql-server"
import { Predicate } from "effect"
import * as G from "graphql"
import { Dice } from "./dice.ts"
import { assertCoordinate, leafValue, type SchemaSource, toSchema } from "./schemas.ts"

/** What an override that is a function is told. */
export interface OverrideContext {
  /** The arguments of the field. */
  readonly args: Readonly<Record<string, unknown>>
  /** A seeded number from 0 up to, but not including, 1. */
  readonly random: () => number
}

/** A value as a client would see it, or a function that gives one. Whatever it leaves `undefined` is made up. */
export type Override = ((context: OverrideContext) => unknown) | object | string | number | boolean | null

/** Options of `make`. */
export interface Options {
  /** The default is 0. */
  readonly seed?: string | number | undefined
  /** By the name of a type, such as `Book` or `DateTime`, or of a field, such as `Book.title`. */
  readonly overrides?: Readonly<Record<string, Override>> | undefined
  /** The least and the most items of a list, and events of a subscription. The default is `[1, 3]`. */
  readonly listLength?: readonly [min: number, max: number] | undefined
  /** The share of nullable values that are null. The default is 0. */
  readonly nullRate?: number | undefined
}

type Fields = Readonly<Record<string, unknown>>

/** An object whose fields are made when they are asked for, each from the seed and its own name. */
class MockObject {
  readonly __typename: string
  readonly seed: string
  readonly given: Fields

  constructor(typeName: string, seed: string, given: Fields) {
    this.__typename = typeName
    this.seed = seed
    this.given = given
  }
}

class Mocker {
  private readonly original: G.GraphQLSchema
  private readonly overrides: ReadonlyMap<string, Override>
  private readonly options: Options

  constructor(original: G.GraphQLSchema, options: Options) {
    this.original = original
    this.overrides = new Map(Object.entries(options.overrides ?? {}))
    this.options = options
  }

  /** The value of a field. That of a subscription is the list of its events. */
  field(parent: unknown, args: Fields, info: G.GraphQLResolveInfo, type: G.GraphQLOutputType): unknown {
    const { parentType, fieldName } = info
    const self =
      parent instanceof MockObject
        ? parent
        : this.object(parentType, `${this.options.seed ?? 0}/${parentType.name}`, {}, args)
    const seed = `${self.seed}/${fieldName}${JSON.stringify(args)}`
    const candidates = [
      Object.hasOwn(self.given, fieldName) ? self.given[fieldName] : undefined,
      ...[parentType, ...parentType.getInterfaces()].map(({ name }) => this.overrides.get(`${name}.${fieldName}`))
    ]
    const override = candidates.find((candidate) => candidate !== undefined)
    return this.value(type, seed, override, args)
  }

  private value(type: G.GraphQLOutputType, seed: string, override: unknown, args: Fields): unknown {
    const given = evaluate(override, seed, args)
    if (given === null || given instanceof Error) return given
    const dice = new Dice(seed)
    const isNull = dice.chance(this.options.nullRate ?? 0)
    if (given === undefined && isNull && !G.isNonNullType(type)) return null
    const inner = G.getNullableType(type)
    if (G.isListType(inner)) {
      if (given !== undefined && !Array.isArray(given))
        throw new G.GraphQLError(`An override of ${inner} must be an array.`)
      const [min, max] = this.options.listLength ?? [1, 3]
      const items: ReadonlyArray<unknown> = given ?? Array.from({ length: dice.between(min, max) })
      return items.map((item, index) => this.value(inner.ofType, `${seed}/${index}`, item, args))
    }
    if (G.isLeafType(inner)) return given ?? this.leaf(inner, seed, dice, args)
    if (given !== undefined && !Predicate.isObject(given))
      throw new G.GraphQLError(`An override of ${inner} must be an object.`)
    if (G.isObjectType(inner)) return this.object(inner, seed, given ?? {}, args)
    const fields = { ...this.defaults(inner, seed, args), ...given }
    const possible = this.original.getPossibleTypes(this.original.getType(inner.name) as G.GraphQLAbstractType)
    const chosen =
      "__typename" in fields ? possible.find(({ name }) => name === fields.__typename) : dice.pick(possible)
    if (chosen !== undefined) return this.object(chosen, seed, fields, args)
    if (!("__typename" in fields)) return null
    throw new G.GraphQLError(`An override gives "${String(fields.__typename)}", which is not a type of ${inner}.`)
  }

  private leaf({ name }: G.GraphQLLeafType, seed: string, dice: Dice, args: Fields): unknown {
    const given = evaluate(this.overrides.get(name), seed, args)
    const value = given === undefined ? leafValue(this.original.getType(name) as G.GraphQLLeafType, dice) : given
    if (value !== undefined) return value
    throw new G.GraphQLError(`No value is known for the scalar "${name}". Give one in "overrides".`)
  }

  private defaults({ name }: G.GraphQLNamedType, seed: string, args: Fields): Fields {
    const given = evaluate(this.overrides.get(name), `${seed}/${name}`, args) ?? {}
    if (Predicate.isObject(given)) return given
    throw new G.GraphQLError(`An override of ${name} must be an object.`)
  }

  private object(type: G.GraphQLObjectType, seed: string, given: Fields, args: Fields): MockObject {
    const defaults = [...type.getInterfaces(), type].map((each) => this.defaults(each, seed, args))
    return new MockObject(type.name, seed, Object.assign({}, ...defaults, given))
  }
}

const evaluate = (override: unknown, seed: string, args: Fields): unknown => {
  if (typeof override !== "function") return override
  const dice = new Dice(`${seed}/override`)
  return override({ args, random: () => dice.next() })
}

const assertOptions = (
  schema: G.GraphQLSchema,
  { overrides = {}, listLength = [1, 3], nullRate = 0 }: Options
): void => {
  for (const [coordinate, override] of Object.entries(overrides)) {
    assertCoordinate(schema, "overrides", coordinate)
    if (!G.isObjectType(schema.getType(coordinate)) || !Predicate.isObject(override)) continue
    for (const key of Object.keys(override))
      if (key !== "__typename") assertCoordinate(schema, "overrides", `${coordinate}.${key}`)
  }
  const [min, max] = listLength
  if (!Number.isInteger(min) || !Number.isInteger(max) || min < 0 || max < min)
    throw new RangeError(`"listLength" must be two whole numbers in order from 0 up, but it is [${min}, ${max}].`)
  if (!(nullRate >= 0 && nullRate <= 1)) throw new RangeError(`"nullRate" must be from 0 to 1, but it is ${nullRate}.`)
}

/**
 * An API with the same schema and made-up data, which needs no services. A value depends only on the seed, and on the
 * fields and arguments that lead to it.
 */
export const make = (source: SchemaSource, options: Options = {}): Api.Api => {
  const original = toSchema(source)
  assertOptions(original, options)
  const mocker = new Mocker(original, options)
  // A copy with no resolvers, whose scalars and enums take wire values.
  const schema = G.buildSchema(G.printSchema(original), { assumeValid: true })
  for (const type of Object.values(schema.getTypeMap())) {
    if (!G.isObjectType(type) || G.isIntrospectionType(type)) continue
    for (const field of Object.values(type.getFields())) {
      field.resolve = (parent, args, _, info) =>
        parent instanceof Emitted ? parent.value : mocker.field(parent, args, info, field.type)
      if (type !== schema.getSubscriptionType()) continue
      const events = new G.GraphQLNonNull(new G.GraphQLList(field.type))
      field.subscribe = (_parent, args, _, info) => {
        const values = mocker.field(undefined, args, info, events)
        if (values instanceof Error) throw values
        return emit(Array.isArray(values) ? values : [values])
      }
    }
  }
  return Api.fromSchema(schema)
}

/** One event of a subscription, as the parent of its root field. */
class Emitted {
  readonly value: unknown

  constructor(value: unknown) {
    this.value = value
  }
}

async function* emit(values: ReadonlyArray<unknown>): AsyncGenerator<Emitted> {
  for (const value of values) yield new Emitted(value)
}
