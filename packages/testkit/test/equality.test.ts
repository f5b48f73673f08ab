import { Assertion as A } from "@sycorax/testkit"
import {
  BigDecimal,
  Cause,
  Chunk,
  Data,
  DateTime,
  Duration,
  Effect,
  Equal,
  Exit,
  Hash,
  HashMap,
  HashSet,
  Option,
  Random,
  Redacted,
  Result,
  Schema
} from "effect"
import { runInNewContext } from "node:vm"
import { expect, test } from "vitest"

const faultOf = (actual, assertion) => {
  const found = Effect.runSync(A.evaluate(actual, assertion))
  return found && A.describe(found)
}
const differenceOf = (actual, expected) => faultOf(actual, A.equalTo(expected))

class Safe {
  #content
  constructor(content) {
    this.#content = content
  }
  open() {
    return this.#content
  }
}
class Tagged {
  constructor(value) {
    this.value = value
    this.serial = Tagged.made++
  }
  static made = 0;
  [Equal.symbol](that) {
    return Equal.equals(this.value, that.value)
  }
  [Hash.symbol]() {
    return Hash.hash(this.value)
  }
}
const vault = new WeakMap()
class Vaulted {
  constructor(content) {
    vault.set(this, content)
  }
  open() {
    return vault.get(this)
  }
}
class Lost extends Data.TaggedError("Lost") {}
class Box extends Data.Class {}
class Parcel extends Schema.Class<Parcel>("Parcel")({ value: Schema.Unknown }) {}
const key = Symbol("key")

const leaves = [
  (n) => n,
  (n) => BigInt(n),
  (n) => "x".repeat(600) + n,
  (n) => Object(n),
  (n) => new Date(n),
  (n) => new RegExp(`a{${n}}`),
  (n) => Float64Array.of(n),
  (n) => Uint16Array.of(n).buffer,
  (n) => new URL(`https://books.example/${n}`),
  (n) => new URLSearchParams({ n }),
  (n) => new Headers({ n }),
  (n) => new Request("https://books.example", { headers: { n } }),
  (n) => new Response(null, { statusText: `${n}` }),
  (n) => {
    const form = new FormData()
    form.set("n", n)
    return form
  },
  (n) => Duration.millis(n),
  (n) => DateTime.makeUnsafe(n),
  (n) => BigDecimal.fromBigInt(BigInt(n)),
  (n) => new Tagged([n])
]

const wrappers = [
  (value, other) => [other, value],
  (value, other) => ({ value, other }),
  (value) => ({ [key]: value }),
  (value) => Object.defineProperty({}, "hidden", { value }),
  (value, other) => new Map([[value, other]]),
  (value, other) => new Map([[other, value]]),
  (value) => new Set([value, "other"]),
  (value) => new Safe(value),
  (value) => new Error("failed", { cause: value }),
  (value) => new AggregateError([value]),
  (value) => new Lost({ value }),
  (value) => new Box({ value }),
  (value) => new Parcel({ value }),
  (value) => Option.some(value),
  (value) => Result.fail(value),
  (value) => Exit.succeed(value),
  (value) => Exit.fail(value),
  (value) => Cause.die(value),
  (value, other) => Chunk.make(other, value),
  (value) => HashMap.make(["key", value]),
  (value) => HashSet.make(value),
  (value) => Redacted.make(value),
  (value) => {
    const ring = { value }
    return Object.assign(ring, { ring })
  }
]

/** A function that builds a value anew around one number. */
const builder = Effect.fnUntraced(function* (depth) {
  if (depth === 0) return yield* Random.choice(leaves)
  const [wrap, inner, other] = [yield* Random.choice(wrappers), yield* builder(depth - 1), yield* builder(0)]
  return (n) => wrap(inner(n), other(0))
})

test.each([0, 1, 2, 3, 4])("a value %i deep equals its twin, and differs once one leaf is changed", (depth) => {
  for (let seed = depth; seed < 300; seed += 5) {
    const build = Effect.runSync(Random.withSeed(builder(depth), seed))
    expect(differenceOf(build(seed), build(seed)), `seed ${seed}`).toBeUndefined()
    expect(differenceOf(build(seed), build(seed + 1)), `seed ${seed}`).toBeDefined()
  }
})

test.each([
  ["zeros", 0, -0],
  ["a record without a prototype", Object.assign(Object.create(null), { a: 1 }), { a: 1 }],
  ["another realm", runInNewContext("({ a: [new Date(1)] })"), { a: [new Date(1)] }],
  ["a Buffer", Buffer.of(1), Uint8Array.of(1)],
  ["scales", BigDecimal.make(10n, 1), BigDecimal.make(1n, 0)],
  ["Chunks built in two ways", Chunk.append(Chunk.of(1), 2), Chunk.make(1, 2)],
  ["errors without fields", new Lost(), new Lost({})],
  ["annotations", Effect.runSyncExit(Effect.withSpan(Effect.fail(1), "span")), Exit.fail(1)]
])("equal: %s", (_, a, b) => expect(differenceOf(a, b)).toBeUndefined())

test.each([
  ["Promises", () => Promise.resolve(1)],
  ["WeakMaps", () => new WeakMap()],
  ["Blobs", () => new Blob(["a"])],
  ["iterators", () => [1].values()],
  ["functions", () => () => 1],
  ["bodies", () => new Response("a")],
  ["state in a WeakMap", () => new Vaulted(1)]
])("%s equal only themselves", (_, make) => {
  const value = make()
  expect(differenceOf([value], [value])).toBeUndefined()
  expect(differenceOf(value, make())).toContain("equals only itself")
})

test.each([[Option.some], [Exit.succeed], [Redacted.make], [(value) => new Tagged(value)]])(
  "a change is seen: %#",
  (wrap) => {
    const titles = ["Emma"]
    const [a, b] = [wrap(titles), wrap(["Emma"])]
    expect(differenceOf(a, b)).toBeUndefined()
    titles.push("Dune")
    expect(differenceOf(a, b)).toBeDefined()
    titles.pop()
    expect(differenceOf(a, b)).toBeUndefined()
  }
)

test("a message tells apart what prints alike, and keeps secrets", () => {
  const long = "x".repeat(600)
  expect(differenceOf(new Safe(1), new Safe(2))).toBe("Expected value.#content to equal 2, but it was 1.")
  expect(differenceOf(`${long}a`, `${long}b`)).toContain('from index 600, it has "a" for "b"')
  expect(differenceOf(Object.create({}), {})).toContain("different classes")
  expect(faultOf([new Safe(1)], A.contains(new Safe(2)))).toContain("at .#content it has 1 for 2")
  expect(faultOf([new Safe(1)], A.hasSameElements([new Safe(2)]))).toContain("at .#content it has 1 for 2")
  expect(differenceOf(Redacted.make("one"), Redacted.make("two"))).toBe(
    "Expected the value to equal <redacted> (the secrets differ), but it was <redacted>."
  )
})
