import { Query } from "@sycorax/effect-query"
import { batchResolver, execute, lookAhead } from "@sycorax/graphql-server/executor"
import DataLoader from "dataloader"
import { Effect, Stream } from "effect"
import * as graphql from "graphql"
import { describe, expect, it, vi } from "vitest"
import { on16 } from "../versions.ts"
import { argsOf, counted, json, range, schemaOf } from "./support.ts"

const sdl = `
  interface Named { name: String }
  type Ship implements Named { id: Int name: String tons: Int crew(role: String, tags: [String]): [Pilot] }
  type Pilot implements Named { name: String rank: Int }
  type Query { ships: [Ship] named: [Named] }`
const rootValue = { ships: range(3).map((id) => ({ id })), named: [{ kind: "Pilot", name: "p" }] }

describe("an ordinary schema", () => {
  it.each(
    Object.entries({
      "named parameters": (seen) => (a, b, c, info) => void seen.push(info),
      "rest parameters":
        (seen) =>
        (_, ...rest) =>
          void seen.push({ ...rest[2] }),
      "a default":
        (seen) =>
        (a, _b = {}, c, info) =>
          void seen.push(info),
      arguments: (seen) =>
        function () {
          seen.push(arguments[3])
        },
      "a borrowed toString": (seen) =>
        Object.assign((...all) => void seen.push(all[3]), { toString: () => "(a, b, c, info) => {}" }),
      "a computed name": (seen) =>
        ({
          [String(seen)](...all) {
            seen.push(all[3])
          }
        })[""],
      "a bound function": (seen) => ((...all) => void seen.push(all[3])).bind(null)
    })
  )("gets the info of graphql-js through %s", async (_, make) => {
    const [ours, theirs] = [[], []]
    const schema = schemaOf(sdl)
    const args = argsOf(
      schema,
      `query Q($r: String) { ships { ...F } } fragment F on Ship { c: crew(role: $r) { name } c: crew(role: $r) { rank } }`,
      { rootValue, variableValues: { r: "x" } }
    )
    for (const [run, seen] of [
      [execute, ours],
      [graphql.execute, theirs]
    ]) {
      schema.getType("Ship").getFields().crew.resolve = make(seen)
      await run(args)
    }
    expect(ours).toEqual(
      theirs.map((info) => ({ ...info, getAbortSignal: expect.any(Function), getAsyncHelpers: expect.any(Function) }))
    )
    expect(ours).toHaveLength(3)
  })

  it("may change its args without another call seeing it", async () => {
    const crew = (_, args) => [{ name: (args.role += "!"), rank: args.tags?.push("more") }]
    const args = argsOf(
      schemaOf(sdl, { Ship: { crew } }),
      `{ ships { a: crew(role: "a") { name } b: crew(role: "b", tags: []) { rank } } }`,
      { rootValue }
    )
    for (const _ of range(2))
      expect((await execute(args)).data.ships).toEqual(Array(3).fill({ a: [{ name: "a!" }], b: [{ rank: 1 }] }))
  })

  it("may have a fieldResolver and a typeResolver for one request and not for the next", async () => {
    const args = argsOf(schemaOf(sdl), `{ named { name } }`, {
      rootValue,
      contextValue: "!",
      typeResolver: async (value) => value.kind
    })
    const fieldResolver = (source, _, context, { fieldName }) =>
      fieldName === "name" ? source.name + context : source[fieldName]
    for (const [more, name] of [
      [{}, "p"],
      [{ fieldResolver }, "p!"],
      [{}, "p"]
    ]) {
      expect(await execute({ ...args, ...more })).toEqual({ data: { named: [{ name }] } })
    }
  })

  it("may have properties and items that are queries, and lists that are Streams", async () => {
    const Names = counted("Names", (id) => `n${id}`)
    const ships = Stream.make(Query.succeed({ name: Names.get(1) }), { name: Names.get(2) })
    expect(await execute(argsOf(schemaOf(sdl), `{ ships { name } }`, { rootValue: { ships } }))).toEqual({
      data: { ships: [{ name: "n1" }, { name: "n2" }] }
    })
    expect(Names.calls).toEqual([[1, 2]])
  })

  it("still batches with DataLoader", async () => {
    const load = vi.fn(async (keys) => keys.map((key) => [{ name: `${key}` }]))
    const ranks = vi.fn(async (keys) => keys.map(Number))
    const contextValue = { crews: new DataLoader(load), ranks: new DataLoader(ranks) }
    const schema = schemaOf(sdl, {
      Ship: { crew: (ship, _, { crews }) => crews.load(ship.id) },
      Pilot: { rank: async (pilot, _, { ranks }) => ranks.load(pilot.name) }
    })
    const { data } = await execute(
      argsOf(schema, `{ a: ships { crew { rank } } b: ships { crew { rank } } }`, { rootValue, contextValue })
    )
    expect([data.b[2], load.mock.calls.length, ranks.mock.calls.length]).toEqual([{ crew: [{ rank: 2 }] }, 1, 1])
  })

  it.skipIf(on16)("may use fragment arguments, whose values never stay in a plan", async () => {
    const schema = schemaOf(sdl, { Ship: { crew: (_, { role }) => [{ name: role }] } })
    const text = `query ($r: String) { ships { ...Crew(role: $r) } } fragment Crew($role: String = "none") on Ship { crew(role: $role) { name } }`
    const document = graphql.parse(text, { experimentalFragmentArguments: true })
    for (const r of ["a", "b", undefined]) {
      expect((await execute({ schema, document, rootValue, variableValues: { r } })).data.ships[0].crew).toEqual([
        { name: r ?? "none" }
      ])
    }
  })

  it.skipIf(on16)("is refused by execute if it declares @defer, as by graphql-js", () => {
    const args = argsOf(schemaOf(`directive @defer on INLINE_FRAGMENT type Query { a: Int }`), `{ a }`)
    expect(() => execute(args)).toThrow("unexpectedly contains experimental directives")
    expect(() => execute(argsOf(schemaOf(sdl), `{ ... @defer { ships { id } } }`))).toThrow(
      "would unexpectedly produce multiple payloads"
    )
  })
})

describe("a batch resolver", () => {
  const run = (resolveBatch, executor = execute) =>
    executor(
      argsOf(schemaOf(sdl, { Ship: { tons: batchResolver(resolveBatch) } }), `{ ships { tons } }`, { rootValue })
    )

  it.each([
    ["an array", (results) => results],
    ["a Promise", async (results) => results],
    ["an Effect", (results) => Effect.as(Effect.yieldNow, results)]
  ])("gets all the parents once, and may give %s of values, errors and Promises", async (_, give) => {
    const resolveBatch = vi.fn(() => give([1, new Error("no"), Promise.resolve(3)]))
    const { data, errors } = json(await run(resolveBatch))
    expect([data.ships, errors.map(({ path }) => path)]).toEqual([
      [{ tons: 1 }, { tons: null }, { tons: 3 }],
      [["ships", 1, "tons"]]
    ])
    expect(resolveBatch.mock.calls.map(([parents]) => parents)).toEqual([rootValue.ships])
  })

  it.each([() => [1], async () => [1], () => Effect.succeed([1])])(
    "fails every parent if it miscounts",
    async (resolveBatch) => {
      const message = 'The batch resolver of "Ship.tons" must give one result for each parent, but it gave 1 for 3.'
      expect((await run(resolveBatch)).errors.map((error) => error.message)).toEqual(Array(3).fill(message))
    }
  )

  it("works under graphql-js too", async () => {
    expect(json(await run(async (ships) => ships.map(({ id }) => id), graphql.execute)).data.ships[2]).toEqual({
      tons: 2
    })
  })

  it("is not used behind the back of a tool that has wrapped the resolver", async () => {
    const inner = batchResolver((ships) => ships.map(() => 1))
    const schema = schemaOf(sdl, { Ship: { tons: (ship, ...rest) => (ship.id === 0 ? inner(ship, ...rest) : null) } })
    expect((await execute(argsOf(schema, `{ ships { tons } }`, { rootValue }))).data.ships).toEqual([
      { tons: 1 },
      { tons: null },
      { tons: null }
    ])
  })
})

it("a resolver can look ahead at its selection", async () => {
  let ahead
  const schema = schemaOf(sdl, { Query: { named: (_, __, ___, info) => void (ahead = lookAhead(info)) } })
  const query = `query ($no: Boolean!) { named { __typename title: name ...S ... on Pilot { rank } } }
    fragment S on Ship { tons @include(if: $no) a: crew { name } b: crew { rank } }`
  await execute(argsOf(schema, query, { variableValues: { no: false } }))
  const views = [ahead, ahead.on("Pilot"), ahead.into("crew"), ahead.into("name"), ahead.on("Pilot").into("crew")]
  expect(views.map(({ fields }) => [...fields])).toEqual([
    ["name", "crew", "rank"],
    ["name", "rank"],
    ["name", "rank"],
    [],
    []
  ])
})

it("gives a field error the stack, cause and extensions of what was thrown", () => {
  const thrown = Object.assign(new Error("No."), { extensions: { code: "NO" } })
  const schema = schemaOf(`type Query { x: Int }`, { Query: { x: () => thrown } })
  const [error] = execute(argsOf(schema, `{ x }`)).errors
  expect([error.stack, error.cause, error.originalError]).toEqual([thrown.stack, on16 ? undefined : thrown, thrown])
  expect(Object.keys(error)).toEqual(["message", "path", "locations", "extensions"])
  expect(error.extensions).toEqual({ code: "NO" })
  error.stack = "hidden"
  expect(error.stack).toBe("hidden")
})
