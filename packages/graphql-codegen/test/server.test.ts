import { generateServer } from "@sycorax/graphql-codegen"
import { Api, Upload } from "@sycorax/graphql-server"
import { Effect, Schema, Stream } from "effect"
import { buildClientSchema, buildSchema, printSchema } from "graphql"
import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { expect, test } from "vitest"
import { root, scratch, typeErrors } from "../../../test/compile.ts"
import { on16 } from "../../graphql-server/test/versions.ts"

const build = (sdl: string) => buildSchema(sdl, { assumeValidSDL: true })
const render = (api) => Effect.runPromise(Api.render(api))

const serverOf = async (name: string, schema, options?) => {
  const folder = scratch(name)
  writeFileSync(join(folder, "server.ts"), generateServer(schema, options))
  return { folder, server: await import(join(folder, "server.ts")) }
}

const send = async (api, query: string, variables?) => {
  const interpreter = await Effect.runPromise(Api.interpreter(api))
  return JSON.parse(JSON.stringify(await Effect.runPromise(interpreter.execute({ query, variables }))))
}

const sdl = `"""A harbour."""
schema @tag(is: "all") {
  query: Root
  subscription: Events
}

directive @tag(is: String! = "x") repeatable on SCHEMA | OBJECT | FIELD_DEFINITION | ARGUMENT_DEFINITION | ENUM_VALUE

scalar Instant @specifiedBy(url: "https://example.com/instant")

enum Hull {
  """Floats."""
  WOOD @tag
  STEEL @deprecated(reason: "Rusts.")
}

interface Named {
  name: String!
  motto: String @lazy
}

type Ship implements Named @tag(is: "a") @tag(is: "b") {
  id: ID! @newtype(name: "ShipId")
  name: String!
  motto: String
  built: Instant
  captain: Sailor! @lazy
}

type Sailor {
  name: String! @tag
  ship: Ship
}

union Sighting = Ship | Sailor

input Filter {
  hull: Hull = WOOD
  since: Instant = "2020-01-01T00:00:00.000Z"
  any: [Filter!]
}

input Pick @oneOf {
  id: ID @newtype(name: "ShipId")
  not: Pick
}

type Root {
  ships(ids: [ID]! @newtype(name: "ShipId")): [Ship!]!
  year(filter: Filter! = { any: [] } @tag, pick: Pick): Int
  sightings: [Sighting!]! @deprecated
}

type Events {
  bell(times: Int! = 2): Int!
}`

const scalars = { Instant: "effect#Schema.Date" }

const implementation = `import { DataSource } from "@sycorax/effect-query"
  import { Context, Effect, Stream } from "effect"
  import { $api, type Ship, ShipId } from "./server.ts"

  declare module "./server.ts" { interface Ship { readonly captainId: number } }

  export const batches: Array<ReadonlyArray<number>> = []
  const Sailors = DataSource.ordered({
    name: "Sailors",
    load: (ids: ReadonlyArray<number>) => Effect.sync(() => (batches.push(ids), ids.map((id) => ({ name: "S" + id, ship: null }))))
  })
  export class Motto extends Context.Service<Motto, string>()("Motto") {}
  export const ship = (id: ShipId): Ship => ({ id, name: "Tern", built: new Date(0), captainId: Number(id) })

  export const api = $api({
    Root: {
      ships: ({ ids }) => ids.flatMap((id) => (id === null ? [] : [ship(id)])),
      year: async ({ filter }, { signal }) => (signal.aborted ? null : (filter.since?.getUTCFullYear() ?? null)),
      sightings: () => Effect.succeed([{ __typename: "Ship", ...ship(ShipId.make("1")) }, { __typename: "Sailor", name: "Ada", ship: null }] as const)
    },
    Ship: { captain: (ship) => Sailors.get(ship.captainId), motto: () => Motto.use(Effect.succeed) },
    Events: { bell: ({ times }) => Effect.as(Effect.scope, Stream.range(1, times)) }
  })`

const harbour = async (name: string) => {
  const { folder, server } = await serverOf(name, build(sdl), { scalars })
  writeFileSync(join(folder, "api.ts"), implementation)
  return { folder, server, ...(await import(join(folder, "api.ts"))) }
}

test("the API renders as its input, less @lazy and @newtype", async () => {
  const { api } = await harbour("server-render")
  // graphql 16 keeps a default as the value that it stands for.
  const given = on16 ? sdl.replace("{ any: [] }", '{hull: WOOD, since: "2020-01-01T00:00:00.000Z", any: []}') : sdl
  expect(await render(api)).toBe(given.replaceAll(/ @lazy| @newtype\(.*?\)/g, ""))
})

test("a lazy field runs only when selected, and in one batch", async () => {
  const { api, batches } = await harbour("server-lazy")
  await send(api, "{ ships(ids: [1, 2]) { name } }")
  expect(batches).toEqual([])
  expect(await send(api, "{ ships(ids: [1, null, 2]) { captain { name } } }")).toEqual({
    data: { ships: [{ captain: { name: "S1" } }, { captain: { name: "S2" } }] }
  })
  expect(batches).toEqual([[1, 2]])
})

test("mapped scalars are decoded and encoded, in defaults and union members too", async () => {
  const { api } = await harbour("server-scalars")
  const query = `{ year given: year(filter: { since: "1999-01-01T00:00:00Z" }) sightings { ... on Ship { built } } }`
  expect(await send(api, query)).toEqual({
    data: { year: 2020, given: 1999, sightings: [{ built: "1970-01-01T00:00:00.000Z" }, {}] }
  })
  expect((await send(api, `{ year(filter: { since: "soon" }) }`)).errors[0].message).toContain("no valid Instant")
})

test("a subscription gives its Stream's events", async () => {
  const interpreter = await Effect.runPromise(Api.interpreter((await harbour("server-events")).api))
  const events = await Effect.runPromise(Stream.runCollect(interpreter.subscribe({ query: "subscription { bell }" })))
  expect(events).toEqual([{ data: { bell: 1 } }, { data: { bell: 2 } }])
})

test("the Schemas hold values to their types", async () => {
  const { server } = await harbour("server-schemas")
  const sailor = { name: "Ada", ship: null }
  expect([sailor, { ...sailor, __typename: "Sailor" }].map(Schema.is(server.Sighting))).toEqual([false, true])
  const picks = [{ not: { id: "1" } }, { id: "1", not: { id: "2" } }, { id: null }]
  expect(picks.map(Schema.is(server.Pick))).toEqual([true, false, false])
})

test("services are inferred, and misuse is a compile error", async () => {
  const { folder } = await harbour("server-types")
  writeFileSync(
    join(folder, "use.ts"),
    `import type { Api } from "@sycorax/graphql-server"
    import { expectTypeOf } from "vitest"
    import { api, type Motto, ship } from "./api.ts"
    import { $api, type $Resolvers, type Pick, ShipId } from "./server.ts"

    expectTypeOf<typeof api extends Api.Api<infer R> ? R : never>().toEqualTypeOf<Motto>()
    declare const all: $Resolvers
    expectTypeOf<Parameters<typeof all.Root.ships>[0]["ids"]>().toEqualTypeOf<ReadonlyArray<ShipId | null>>()
    // @ts-expect-error
    ship("1")
    // @ts-expect-error
    const both: Pick = { id: ShipId.make("1"), not: { id: ShipId.make("2") } }
    // @ts-expect-error
    $api({ ...all, Ship: { captain: all.Ship.captain } })
    // @ts-expect-error
    $api({ ...all, Events: { bell: () => 1 } })
    // @ts-expect-error
    $api({ ...all, Root: { ...all.Root, sightings: () => [{ name: "Ada", ship: null }] } })`
  )
  expect(typeErrors(folder, ["*.ts"])).toBe("")
})

test.each([
  ['a: Int @newtype(name: "a b")', "needs a name"],
  ['a: Query @newtype(name: "A")', "needs a scalar or an enum"],
  ['a: Int @newtype(name: "Query")', "has the name of the type"],
  ['a: Int @newtype(name: "A") b: ID @newtype(name: "A")', 'Query.b makes "A" of ID']
])("a faulty newtype is an error: %s", (fields, message) => {
  expect(() => generateServer(build(`type Query { ${fields} }`))).toThrow(message)
})

test("keywords, globals and hostile descriptions compile, and wire names are unchanged", async () => {
  const names =
    "class string undefined Object Array ReadonlyArray Symbol Promise Api Schema await default new type constructor toString _ Mutation".split(
      " "
    )
  const text = JSON.stringify("*/ throw 1 /*\u2028@ts-expect-error\n/ ${1} `")
  const fields = (args: boolean) =>
    names
      .map((name) => `${text} ${name}${args ? `(${text} ${name}: Int)` : ""}: ${name} @deprecated(reason: ${text})`)
      .join(" ")
  const kinds = [
    (name, i) => `type ${name} { ${fields(i % 2 === 1)} }`,
    (name) => `enum ${name} { ${names.join(" ")} }`,
    (name) => `scalar ${name}`
  ]
  const schema = build(`schema { query: Query } ${names.map((name, i) => `${text} ${kinds[i % 3](name, i)}`).join("\n")}
    input this @oneOf { ${names.map((name) => `${name}: [this]`).join(" ")} }  union void = class | Object
    interface never { a: Int }  type Query { ${fields(true)} void(this: this): void if: Int @newtype(name: "if") }`)
  const { folder, server } = await serverOf("server-names", schema)
  expect(typeErrors(folder, ["*.ts"])).toBe("")
  const api = server.$api({ Query: { class: (args) => ({ undefined: args.class }) } })
  expect(await render(api)).toBe(printSchema(schema))
  expect(await send(api, "{ class(class: 1) { undefined } }")).toEqual({ data: { class: { undefined: 1 } } })
})

test("GitHub's server compiles, and renders as its input", async () => {
  const json = JSON.parse(readFileSync(join(root, "node_modules/@octokit/graphql-schema/schema.json"), "utf8"))
  const schema = buildClientSchema(json.data ?? json, { assumeValid: true })
  const { folder, server } = await serverOf("server-github", schema, { scalars: { DateTime: scalars.Instant } })
  expect(typeErrors(folder, ["*.ts"])).toBe("")
  expect((await render(server.$api({}))) === printSchema(schema)).toBe(true)
}, 180_000)

test("a field of an object may be resolved for all its parents at once", async () => {
  const { folder } = await serverOf(
    "resolve-all",
    build("type Query { ships: [Ship!]! } type Ship { id: Int! tons(times: Int!): Int! }")
  )
  writeFileSync(
    join(folder, "api.ts"),
    `import type { Api } from "@sycorax/graphql-server"
    import { Context, Effect } from "effect"
    import { $api, type Ship$Resolvers } from "./server.ts"
    class Scale extends Context.Service<Scale, number>()("Scale") {}
    const Query = { ships: () => [{ id: 1 }, { id: 2 }] }
    export const api = $api({ Query, Ship: { tons: { resolveAll: (ships, { times }) => ships.map(({ id }) => id * times + ships.length) } } })
    // @ts-expect-error the service is needed
    export const needy: Api.Api = $api({ Query, Ship: { tons: { resolveAll: () => Effect.map(Scale, (scale) => [scale]) } } })
    // @ts-expect-error the results are of another type
    $api({ Query, Ship: { tons: { resolveAll: () => ["heavy"] } } })
    export const call = ({ tons }: Ship$Resolvers, ...args: Parameters<typeof tons>) => tons(...args)`
  )
  expect(typeErrors(folder, ["*.ts"])).toBe("")
  const { api } = await import(join(folder, "api.ts"))
  expect(await send(api, "{ ships { tons(times: 10) } }")).toEqual({ data: { ships: [{ tons: 12 }, { tons: 22 }] } })
})

test("resolvers may be methods or wrapped, and keep their this and their context", async () => {
  const text = "type Query { ship: Ship a: String b: String c: String } type Ship { name: String @lazy }"
  const { server } = await serverOf("server-methods", build(text))
  const name = (_, { info }) => info.fieldName
  class Base {
    #word = "Ahoy "
    a(args, context) {
      return this.#word + name(args, context)
    }
  }
  class Queries extends Base {
    helper = 1
    b = (...all) => name(...all)
    c = Effect.fn(function* (...all) {
      return yield* Effect.succeed(name(...all))
    })
    ship() {
      return {}
    }
  }
  class Names {
    #name = "Tern"
    resolveAll(ships) {
      return ships.map(() => this.#name)
    }
  }
  const api = server.$api({ Query: new Queries(), Ship: { name: new Names() } })
  expect(await send(api, "{ a b c ship { name } }")).toEqual({
    data: { a: "Ahoy a", b: "b", c: "c", ship: { name: "Tern" } }
  })
})

test("Upload is the server's, and a mapped ID has its Schema's type everywhere", async () => {
  const text = `scalar Upload  input By { ids: [ID!]! = [5] or: By }
    type Ship { id: ID! @newtype(name: "ShipId") crew: [ID] twin: ID @lazy }
    type Query { ship(id: ID!): Ship sum(by: By!): ID name(file: Upload!): String }
    type Subscription { next(id: ID!): ID }`
  const { folder } = await serverOf("server-ids", build(text), { scalars: { ID: "effect#Schema.BigIntFromString" } })
  writeFileSync(
    join(folder, "api.ts"),
    `import { Effect, Stream } from "effect"
    import { $api, ShipId } from "./server.ts"
    export const api = $api({
      Query: {
        ship: ({ id }) => ({ id: ShipId.make(id + 1n), crew: [id * 2n, null] }),
        sum: async ({ by }) => [...by.ids, ...(by.or?.ids ?? [])].reduce((a, b) => a + b),
        name: ({ file }) => Effect.map(file.open, ({ filename }) => filename)
      },
      Ship: { twin: { resolveAll: (ships) => ships.map(({ id }) => id + 10n) } },
      Subscription: { next: ({ id }) => Stream.make(id + 1n) }
    })`
  )
  expect(typeErrors(folder, ["*.ts"])).toBe("")
  const { api: own } = await import(join(folder, "api.ts"))
  const api = Api.merge(own, Api.fromSDL("type Query { plain: ID }", { Query: { plain: () => "x" } }))
  expect(await send(api, `{ ship(id: 1) { id crew twin } sum(by: { ids: ["1"], or: {} }) plain }`)).toEqual({
    data: { ship: { id: "2", crew: ["2", null], twin: "12" }, sum: "6", plain: "x" }
  })
  expect((await send(api, `{ sum(by: { ids: ["x"] }) }`)).errors[0].message).toContain('"by.ids" is no valid ID')
  const interpreter = await Effect.runPromise(Api.interpreter(api))
  const events = Stream.runCollect(interpreter.subscribe({ query: "subscription { next(id: 1) }" }))
  expect(await Effect.runPromise(events)).toEqual([{ data: { next: "2" } }])

  const query = "query ($file: Upload!) { name(file: $file) }"
  const file = new Upload.Pending(Effect.succeed({ filename: "log", mediaType: "text/plain", content: Stream.empty }))
  expect(await send(api, query, { file })).toEqual({ data: { name: "log" } })
  expect((await send(api, query, { file: "log" })).errors[0].message).toContain("a file of a multipart request")
})

test("an ID may be mapped to a number", async () => {
  const schema = build("type Query { next(id: ID!): ID }")
  const { server } = await serverOf("server-number-ids", schema, { scalars: { ID: "number" } })
  const api = server.$api({ Query: { next: ({ id }) => id + 1 } })
  expect(await send(api, '{ next(id: "1") }')).toEqual({ data: { next: "2" } })
})
