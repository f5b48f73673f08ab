// Random schemas, with data that is a function of where it is asked for and not of when.
import { DataSource, Query } from "@sycorax/effect-query"
import { batchResolver } from "@sycorax/graphql-server/executor"
import { Effect, Stream } from "effect"
import * as G from "graphql"
import { on16 } from "../../versions.ts"
import { incrementalDirectives } from "../support.ts"
import { hash, seeded } from "./random.ts"

const leaves = ["String", "Int", "Float", "Boolean", "ID", "Colour", "Even"]
const objects = ["A", "B", "C"]
const wrappers = ["_", "_", "_", "_", "_!", "_!", "[_]", "[_!]", "[_]!", "[_!]!", "[[_]]", "[[_!]!]"]

const argumentList = "(n: Int = 2, must: Int! = 1, by: Choice)"

const Echo = DataSource.ordered({ name: "Echo", load: async (keys) => keys })

const ticks = async (count: number) => {
  while (count-- > 0) await null
}

/**
 * The context of an execution says how to behave: `failing` and `waiting` are percentages, and `effects` swaps some
 * Promises and async iterables for the Queries, Effects and Streams that mean the same.
 */
const later = (world, random, make) => {
  const [count, form] = [random.below(6), random.below(4)]
  if (world.effects && form === 0) return Query.map(Echo.get(count), make)
  if (world.effects && form === 1)
    return Effect.map(
      Effect.promise(() => ticks(count)),
      make
    )
  const promise = ticks(count).then(make)
  // graphql-js leaves some rejections inside lists unhandled, which is not under test.
  if (!world.effects) promise.catch(() => {})
  return promise
}

const leafValue = (random, name: string) =>
  ({
    String: `s${random.below(9)}`,
    Int: random.below(99),
    Float: random.below(99) / 4,
    Boolean: random.chance(50),
    ID: random.pick([7, "x"]),
    Colour: random.pick(["RED", "BLUE"]),
    Even: random.below(9) * 2
  })[name]

/** Counts a read of a getter, or a call of a resolver. */
const note = (world, what: string) => void world.reads.set(what, (world.reads.get(what) ?? 0) + 1)

/** An array that is more than its items. */
const oddArray = (world, random, type, seeds) => {
  const item = (seed) => valueOf(world, type, seed, true)
  const plain = () => seeds.map((seed) => settledValue(world, type, seed, true))
  const form = random.below(world.waiting === 0 ? 2 : on16 ? 3 : 4)
  if (form === 0) {
    const lazy = (seed) => ({ enumerable: true, get: () => (note(world, `item ${seed}`), item(seed)) })
    return Object.defineProperties([], { ...seeds.map(lazy) })
  }
  const decoy = ["decoy"]
  if (form === 1) return Object.assign(decoy, { [Symbol.iterator]: () => seeds.map(item).values() })
  if (form === 2) return Object.assign(decoy, { then: (resolve) => resolve(plain()) })
  return Object.assign(decoy, {
    async *[Symbol.asyncIterator]() {
      for (const seed of seeds) yield settledValue(world, type, seed, true)
    }
  })
}

/** A generator that fills one object anew for each row. It has rows only where nothing looks at one later. */
function* cursor(world, type, seeds) {
  const rows = {}
  for (const seed of seeds) {
    const item = settledValue(world, type, seed, true)
    const isReused = world.reuses && item?.kind !== undefined
    yield isReused ? Object.assign((rows[item.kind] ??= item), { seed }) : item
  }
}

const listValue = (world, random, type, seed: number) => {
  const seeds = random.times(random.below(4), (i) => hash(seed, `[${i}]`))
  const items = () => seeds.map((item) => valueOf(world, type.ofType, item, true))
  const [form, breaks, asStream] = [random.below(8), random.chance(world.failing * 2), random.chance(50)]
  if (form === 0) {
    return (function* () {
      // Item by item, since no executor can handle the rejection of a Promise that it was never given.
      for (const item of seeds) yield valueOf(world, type.ofType, item, true)
      if (breaks) throw new Error("iterator")
    })()
  }
  if (form === 2) return oddArray(world, random, type.ofType, seeds)
  if (form === 3 && G.isCompositeType(G.getNullableType(type.ofType))) return cursor(world, type.ofType, seeds)
  // graphql 16 takes no async iterable for a list.
  if (form > 1 || world.waiting === 0 || on16) return items()
  const settled = () => seeds.map((item) => settledValue(world, type.ofType, item, true))
  if (world.effects && asStream)
    return Stream.concat(
      Stream.suspend(() => Stream.fromIterable(settled())),
      breaks ? Stream.fail(new Error("iterator")) : Stream.empty
    )
  return (async function* () {
    for (const item of seeds) yield settledValue(world, type.ofType, item, true)
    if (breaks) throw new Error("iterator")
  })()
}

const settledValue = (world, type, seed: number, isItem: boolean) => {
  const random = seeded(seed)
  if (random.chance(world.failing)) {
    const fault = random.pick(["null", "undefined", "returned", "thrown", "thrown text", "wrong"])
    if (fault.startsWith("thrown") && !isItem)
      throw fault === "thrown" ? new G.GraphQLError(`e${seed}`, { extensions: { seed } }) : "text"
    return fault === "null"
      ? null
      : fault === "undefined"
        ? undefined
        : fault === "wrong"
          ? random.pick([1.5, "1", true])
          : new Error(`e${seed}`)
  }
  if (!G.isNonNullType(type) && random.chance(8)) return null
  const nullable = G.getNullableType(type)
  if (G.isListType(nullable)) return listValue(world, random, nullable, seed)
  if (G.isLeafType(nullable)) return leafValue(random, nullable.name)
  const members = G.isAbstractType(nullable) ? world.schema.getPossibleTypes(nullable) : [nullable]
  return new world.classes[random.pick(members).name](world, seed)
}

const valueOf = (world, type, seed: number, isItem = false) => {
  const random = seeded(seed + 1)
  return random.chance(world.waiting)
    ? later(world, random, () => settledValue(world, type, seed, false))
    : settledValue(world, type, seed, isItem)
}

const fieldValue = (source, field, args, world, info?) => {
  const path = info ? G.responsePathAsArray(info.path) : ""
  note(world, `${source?.kind} ${source?.seed} ${field.name} ${JSON.stringify(args)} ${path}`)
  if (info !== undefined) world.onInfo(info)
  return valueOf(world, field.type, hash(source?.seed ?? 0, `${field.name}${JSON.stringify(args)}${path}`))
}

const implement = (random, type, hasBatches) => {
  class Source {
    #world
    constructor(world, seed) {
      this.#world = world
      this.seed = seed
      this.kind = type.name
    }
    world() {
      return this.#world
    }
  }
  for (const field of Object.values(type.getFields())) {
    const form = random.below(7)
    const attempt = (source, args, world) => {
      try {
        return fieldValue(source, field, args, world)
      } catch (error) {
        return G.locatedError(error, undefined).originalError
      }
    }
    if (form === 0) field.resolve = (source, args, world) => fieldValue(source, field, args, world)
    else if (form === 1) field.resolve = (source, args, world, info) => fieldValue(source, field, args, world, info)
    else if (form === 2 && hasBatches)
      field.resolve = batchResolver((sources, args, world) => sources.map((source) => attempt(source, args, world)))
    else if (form === 3)
      Source.prototype[field.name] = function (args, world, info) {
        return fieldValue(this, field, args, world, info)
      }
    else
      Object.defineProperty(Source.prototype, field.name, {
        get() {
          return fieldValue(this, field, {}, this.world())
        }
      })
  }
  return Source
}

/** Answers a question about a value's type, sometimes later, and sometimes wrongly. */
const verdict = (value, world, right, wrong) => {
  const random = seeded((value.seed ?? 0) + 2)
  const answer = random.chance(world.failing / 2) ? random.pick(wrong) : right
  return random.chance(world.waiting) ? ticks(random.below(4)).then(() => answer) : answer
}

export const randomSchema = (seed: number, incremental: boolean) => {
  const random = seeded(seed)
  // A name has one type everywhere, so that any selections can be merged.
  const pool = random.times(12, (i) => {
    const named = random.pick(i % 2 === 0 ? leaves : [...objects, "Node", "Any"])
    return `f${i}${random.chance(25) ? argumentList : ""}: ${random.pick(wrappers).replace("_", named)}`
  })
  const fields = () => `{ ${[...pool.slice(0, 2), ...pool.slice(2).filter(() => random.chance(60))].join(" ")} }`
  const schema = G.buildSchema(`
    ${incremental ? incrementalDirectives : ""}
    scalar Even  enum Colour { RED BLUE }  input Choice @oneOf { text: String, numbers: [Int] }
    interface Node { ${pool.slice(0, 2).join(" ")} }  union Any = B | C
    type A implements Node ${fields()}  type B implements Node ${fields()}  type C ${fields()}
    type Query ${fields()}  type Mutation ${fields()}`)

  schema.getType("Even").coerceOutputValue = (value) => (value % 2 === 0 ? { half: value / 2 } : undefined)
  const hasBatches = random.chance(50)
  const classes = Object.fromEntries(
    [...objects, "Query", "Mutation"].map((name) => [name, implement(random, schema.getType(name), hasBatches)])
  )
  const way = random.below(3)
  for (const name of objects) {
    if (way === 0) classes[name].prototype.__typename = name
    if (way === 1 || random.chance(15))
      schema.getType(name).isTypeOf = (value, world) => verdict(value, world, value.kind === name, [false])
  }
  for (const name of way === 2 ? ["Node", "Any"] : []) {
    schema.getType(name).resolveType = (value, world) =>
      verdict(value, world, value.kind, [undefined, 5, "Query", "Colour", "Nothing"])
  }
  return { schema, classes, hasBatches }
}
