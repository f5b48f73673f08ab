import { Query as Q } from "@sycorax/effect-query"
import { Client, Selection } from "@sycorax/graphql-client"
import { Effect, Stream } from "effect"
import * as G from "graphql"
import { expect, test } from "vitest"
import { clientOf, harbour, sdl } from "./clientSupport.ts"

const schema = G.buildSchema(sdl)
const { client } = await clientOf("client", schema, { scalars: { Instant: "effect#Schema.Date" } })
const { Query, Mutation, Subscription, Ship, Sailor, Buoy, Sighting, Named, $directive$loud: loud } = client
const ask = (selection, options?) => harbour().run(Client.query(selection, options))
const reasonOf = async (selection, options?) =>
  (await harbour().run(Effect.flip(Client.query(selection, options)))).reason

test("selections combine, nest and map, and a field that is selected twice gets an alias", async () => {
  const { run, requests } = harbour()
  const names = (first) => Ship.crew({ first }, Sailor.name)
  const card = Selection.map(
    Selection.all([Ship.name, Ship.built]),
    ([name, built]) => `${name} ${built.getUTCFullYear()}`
  )
  const selection = {
    a: Query.ship({ name: "A" }, { card, name: Ship.name, one: names(1), usual: Ship.crew({}) }),
    b: Query.ship({ name: "" }, card)
  }
  expect(await run(Client.query(selection, { name: "Two" }))).toEqual({
    a: { card: "A 2020", name: "A", one: ["Ada"], usual: [{}, {}] },
    b: null
  })
  expect(requests).toEqual([
    {
      query:
        "query Two($name: String!, $first: Int!, $name_3: String!) { ship(name: $name) { name built crew(first: $first) { name } crew_3: crew { __typename } } ship_2: ship(name: $name_3) { name built } }",
      variables: { name: "A", first: 1, name_3: "" }
    }
  ])
})

test("unions and interfaces match in whole or in part, and what is new is Unknown", async () => {
  expect(await ask(Query.sightings(Sighting.$on({ Ship: Ship.size, Sailor: Sailor.size, Buoy: Buoy.size })))).toEqual([
    3,
    "M",
    [[1.5], null],
    { _tag: "Unknown", name: "Whale" }
  ])
  expect(await ask(Query.sightings(Sighting.$onSome({ Named: Named.name, Ship: Ship.size })))).toEqual([
    3,
    "Ada",
    undefined,
    undefined
  ])
  expect(await ask(Query.ship({ name: "New" }, Ship.hull))).toEqual({ _tag: "Unknown", name: "GLASS" })
})

test.each([false, true])(
  "with inline %s, a string stays a string and the server gets the same values",
  async (inline) => {
    for (const text of ['") { broken } #', '"""\\\n\u2028\0$x', "WOOD", "😀", "\ud800"]) {
      const filter = {
        text,
        hull: "STEEL",
        since: new Date(0),
        any: [{ extra: { a: [1, null] } }, { extra: { "a-b": text } }]
      }
      for (const sent of [filter, { text }]) {
        expect(JSON.parse(await ask(Query.echo({ filter: sent }), { inline }))).toEqual(
          JSON.parse(JSON.stringify({ filter: sent }))
        )
      }
    }
  }
)

test("options and directives shape the request", () => {
  const selection = Query.echo({ filter: { text: null, hull: "WOOD" }, pick: undefined }).pipe(
    Selection.directive(loud({ level: 2 })),
    Selection.skip(false)
  )
  expect(
    Client.request("query", selection, { inline: true, dropNullInputFields: true, directives: [loud()] }).body
  ).toEqual({
    query: "query Query @loud { ... @skip(if: false) { echo(filter: {hull: WOOD}) @loud(level: 2) } }",
    operationName: "Query",
    variables: {}
  })
})

test.each([
  [Query.echo({ filter: { hull: "WOOD) { broken" } }), {}, "EncodeError", "echo.filter.hull"],
  [Query.echo({ filter: { "a: 1": 1 } }), {}, "EncodeError", "no input"],
  [Query.ship({ name: "A" }, Ship.crew({ first: NaN }, {})), {}, "EncodeError", "an integer"],
  [Query.echo(), { name: "A { broken }" }, "EncodeError", "a GraphQL name"],
  [Query.ship({ name: "Odd" }, Ship.built), {}, "DecodeError", "data.ship.built"],
  [Query.broken, {}, "ResponseError", "Broken."]
])("a failure is typed and names its place, case %#", async (selection, options, tag, text) => {
  expect(await reasonOf(selection, options)).toMatchObject({ _tag: tag, message: expect.stringContaining(text) })
})

test("the text does not depend on the values of arguments, or on their order", () => {
  const bodyOf = (args, first) =>
    Client.request("query", [Query.echo(args), Query.ship({ name: "A" }, Ship.crew({ first }, Sailor.name))]).body
  const bodies = [
    bodyOf({ filter: { text: "a" }, pick: { name: "b" } }, 1),
    bodyOf({ pick: null, filter: {} }, 3),
    bodyOf({ filter: undefined, pick: undefined }, undefined)
  ]
  expect(new Set(bodies.map(({ query }) => query)).size).toBe(1)
  expect(bodies[2].variables).toStrictEqual({ first: 2, name: "A" })
})

test("JSON may have undefined keys, but must be JSON otherwise", async () => {
  const extra = { a: undefined, b: [{ c: undefined, d: null }] }
  for (const inline of [false, true])
    expect(await ask(Query.echo({ filter: { extra } }), { inline })).toBe('{"filter":{"extra":{"b":[{"d":null}]}}}')
  const circle = { a: undefined, self: {} }
  circle.self = circle
  for (const bad of [{ f: () => 1 }, circle])
    expect(await reasonOf(Query.echo({ filter: { extra: bad } }))).toMatchObject({ _tag: "EncodeError" })
})

test("partial data can be had", async () => {
  expect(await ask([Query.broken, Query.echo()], { partial: true })).toMatchObject({
    data: [null, "{}"],
    errors: [{ message: "Broken." }]
  })
})

test("a mutation that is selected twice runs twice, and a subscription is a Stream", async () => {
  const { run } = harbour()
  expect(await run(Client.mutation([Mutation.ring, Mutation.ring]))).toEqual([1, 2])
  expect(await run(Stream.runCollect(Client.subscription(Subscription.bell)))).toEqual([1, 2])
})

test("a plain request has a decoder", async () => {
  const { body, decode } = Client.request("query", Query.ship({ name: "A" }, Ship.name))
  expect(decode((await Effect.runPromise(harbour().execute(body))).body)).toBe("A")
  expect(() => decode({ errors: [{ message: "No." }] })).toThrow("No.")
  for (const response of ["<html>", {}, { data: { ship: {} } }])
    expect(() => decode(response)).toThrow(expect.objectContaining({ _tag: "GraphQLClientError" }))
})

test("the selections of one run travel together, and each has its own failure", async () => {
  const { run, requests } = harbour()
  const { get } = Client.source()
  const outcomes = (...selections) =>
    run(Q.run(Q.forEach(selections, (selection) => Q.catch(get(selection), ({ reason }) => Q.succeed(reason._tag)))))
  const ships = ["A", "B", 7].map((name) => Query.ship({ name }, Ship.name))
  expect([await outcomes(...ships, Query.broken), requests.length]).toEqual([
    ["A", "B", "EncodeError", "ResponseError"],
    1
  ])
  expect([await outcomes(Query.fatal, ships[0]), requests.length]).toEqual([["ResponseError", "A"], 3])
})

test("random selections give valid operations, whose responses decode", async () => {
  let seed = 1
  const below = (n) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * n)
  const pick = (options) => options[below(options.length)]
  const value = (type, depth) => {
    if (!G.isNonNullType(type) && below(4) === 0) return null
    const inner = G.getNullableType(type)
    if (G.isListType(inner))
      return Array.from({ length: depth > 0 ? below(3) : 0 }, () => value(inner.ofType, depth - 1))
    if (!G.isInputObjectType(inner))
      return {
        String: pick(["A", '"', "\\u"]),
        Int: below(3),
        Hull: "WOOD",
        Instant: new Date(0),
        Json: pick([1, { "-": 1 }])
      }[inner.name]
    return inner.isOneOf ? { name: "A" } : values(Object.values(inner.getFields()), depth)
  }
  const values = (inputs, depth) =>
    Object.fromEntries(
      inputs
        .filter((input) => G.isRequiredArgument(input) || below(2) === 0)
        .map(({ name, type }) => [name, value(type, depth)])
    )
  const one = (type, depth) => {
    const group = client[type.name]
    if (G.isAbstractType(type) && (G.isUnionType(type) || below(2) === 0)) {
      const members = [...schema.getPossibleTypes(type), schema.getType("Named")].filter(() => below(3) > 0)
      return group.$onSome(Object.fromEntries(members.map((member) => [member.name, some(member, depth - 1)])))
    }
    const field = pick(Object.values(type.getFields()).filter(({ name }) => name !== "fatal"))
    const inner = G.getNamedType(field.type)
    const parameters = [
      ...(field.args.length > 0 ? [values(field.args, 2)] : []),
      ...(G.isLeafType(inner) ? [] : [some(inner, depth - 1)])
    ]
    const selection = parameters.length > 0 ? group[field.name](...parameters) : group[field.name]
    return below(6) === 0 ? Selection.directive(selection, loud({ level: below(2) })) : selection
  }
  const some = (type, depth) => {
    const selection = Selection.all(Array.from({ length: depth > 0 ? 1 + below(4) : 0 }, () => one(type, depth)))
    return below(5) === 0 ? Selection.include(selection, below(2) === 0) : selection
  }
  const { run } = harbour()
  for (let i = 0; i < 300; i++) {
    const [selection, inline] = [some(schema.getQueryType(), 4), i % 2 === 0]
    const { query } = Client.request("query", selection, { inline }).body
    expect([query, G.validate(schema, G.parse(query))]).toEqual([query, []])
    await run(Client.query(selection, { inline, partial: true }))
  }
})
