import { Client } from "@sycorax/graphql-client"
import { generateClient } from "@sycorax/graphql-codegen"
import { buildClientSchema, buildSchema } from "graphql"
import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { rolldown } from "rolldown"
import { expect, test } from "vitest"
import { root, scratch, typeErrors } from "../../../test/compile.ts"
import { clientOf, sdl } from "./clientSupport.ts"

test("results are typed, and misuse is a compile error", async () => {
  const { folder } = await clientOf("client-types", buildSchema(sdl), { scalars: { Instant: "effect#Schema.Date" } })
  writeFileSync(
    join(folder, "use.ts"),
    `import { Client, Selection } from "@sycorax/graphql-client"
    import type { Effect, Option, Stream } from "effect"
    import { expectTypeOf } from "vitest"
    import { Buoy, Mutation, Named, Query, Sailor, Ship, Sighting, Subscription } from "./client.ts"

    const resultOf = <S>(_: S) => expectTypeOf<Selection.Result<S>>()
    const card: Selection.Selection<Ship, { readonly name: string }> = Selection.all({ name: Ship.name })
    const query = Client.query(Query.ship({ name: "A" }, [card, Ship.built, Ship.crew(Sailor.name)]))
    expectTypeOf<Effect.Success<typeof query>>().toEqualTypeOf<readonly [{ readonly name: string }, Date | null, ReadonlyArray<string>] | null>()
    resultOf(Ship.hull).toEqualTypeOf<"WOOD" | "STEEL" | Selection.Unknown>()
    resultOf(Buoy.size).toEqualTypeOf<ReadonlyArray<ReadonlyArray<number> | null> | null>()
    resultOf(Sighting.$onSome({ Named: Named.name })).toEqualTypeOf<string | undefined>()
    resultOf(Named.$on({ Ship: Ship.size, Sailor: Selection.succeed(true) })).toEqualTypeOf<number | null | true | Selection.Unknown>()
    resultOf(Ship.$typename).toEqualTypeOf<"Ship">()
    resultOf(Named.$typename).toEqualTypeOf<string>()
    const parts = Client.queryStream(Query.ship({ name: "A" }, Selection.defer({ size: Ship.size })))
    expectTypeOf<Stream.Success<typeof parts>>().toEqualTypeOf<Option.Option<{ readonly size: number | null }> | null>()
    const bells = Client.subscription(Subscription.bell, { partial: true })
    expectTypeOf<Stream.Success<typeof bells>["data"]>().toEqualTypeOf<number | undefined>()
    // @ts-expect-error
    Query.ship({ name: "A" }, Selection.defer(Sailor.name))
    Query.echo({ pick: { not: { name: "A" } } })
    // @ts-expect-error
    Selection.all({ a: Ship.name, b: [Sailor.name] })
    // @ts-expect-error
    Query.ship({ name: "A" }, { name: Sailor.name })
    // @ts-expect-error
    Query.ship(Ship.name)
    // @ts-expect-error
    Query.ship({}, Ship.name)
    // @ts-expect-error
    Query.ship({ name: "A" }, { crew: Ship.crew })
    // @ts-expect-error
    Sighting.$on({ Ship: Ship.name, Sailor: Sailor.name })
    // @ts-expect-error
    Named.$onSome({ Ship: Ship.name, Buoy: Buoy.size })
    // @ts-expect-error
    Query.echo({ pick: { name: "A", not: { name: "B" } } })
    // @ts-expect-error
    Client.query(Mutation.ring)`
  )
  expect(typeErrors(folder, ["*.ts"])).toBe("")
})

test("ID can be mapped, and Upload takes only a file", async () => {
  const schema = buildSchema("scalar Upload  type Query { next(id: ID!, file: Upload): ID!  title: String }")
  const { folder, client } = await clientOf("client-scalars", schema, { scalars: { ID: "number" } })
  const { body, decode } = Client.request("query", [client.Query.next({ id: 7 }), client.Query.title])
  expect([body.variables, decode({ data: { next: "8", title: "9" } })]).toEqual([{ id: "7" }, [8, "9"]])
  writeFileSync(
    join(folder, "use.ts"),
    `import type { Selection } from "@sycorax/graphql-client"
    import { Query } from "./client.ts"
    export const next: Selection.Selection<Query, number> = Query.next({ id: 1, file: new File([], "a") })
    // @ts-expect-error
    Query.next({ id: "1" })
    // @ts-expect-error
    Query.next({ id: 1, file: "a" })`
  )
  expect(typeErrors(folder, ["*.ts"])).toBe("")
})

test("keywords, globals and hostile descriptions compile, and wire names are unchanged", async () => {
  const names =
    "class string undefined Object Array ReadonlyArray Symbol Promise Selection Schema await default new type constructor toString _".split(
      " "
    )
  const text = JSON.stringify("*/ throw 1 /*\u2028@ts-expect-error\n/ ${1} `")
  const fields = names
    .map((name) => `${text} ${name}(${text} ${name}: Int): ${name} @deprecated(reason: ${text})`)
    .join(" ")
  const kinds = [
    (name) => `type ${name} { ${fields} }`,
    (name) => `enum ${name} { ${names.join(" ")} }`,
    (name) => `scalar ${name}`
  ]
  const schema = buildSchema(`${names.map((name, i) => `${text} ${kinds[i % 3](name)}`).join("\n")}
    input this { ${names.map((name) => `${name}: [this]`).join(" ")} }  union void = class | Object
    type Query { ${fields} void(this: this): void }`)
  const { folder, client } = await clientOf("client-names", schema)
  expect(typeErrors(folder, ["*.ts"])).toBe("")
  const selection = client.Query.class({ class: 1 }, client.class$.constructor({ constructor: 2 }))
  expect(Client.request("query", selection, { inline: true }).body.query).toBe(
    "query Query { class(class: 1) { constructor(constructor: 2) } }"
  )
})

test("a mapping that fits no scalar, or is no import, is an error", () => {
  expect(() => generateClient(buildSchema(sdl), { scalars: { Ship: "string" } })).toThrow("no such custom scalar")
  expect(() => generateClient(buildSchema(sdl), { scalars: { Json: "a#b; c()" } })).toThrow("module#export")
})

test("GitHub's client compiles, and a program that uses three fields bundles only those", async () => {
  const introspection = JSON.parse(readFileSync(join(root, "node_modules/@octokit/graphql-schema/schema.json"), "utf8"))
  const folder = scratch("client-github")
  const scalars = { DateTime: "effect#Schema.Date", URI: "string" }
  writeFileSync(
    join(folder, "github.ts"),
    generateClient(buildClientSchema(introspection.data ?? introspection, { assumeValid: true }), { scalars })
  )
  writeFileSync(
    join(folder, "main.ts"),
    `import { Query$repository, Repository$name, Repository$stargazerCount } from "./github.ts"
    export const stars = Query$repository({ owner: "a", name: "b" }, [Repository$name, Repository$stargazerCount])`
  )
  expect(typeErrors(folder, ["*.ts"])).toBe("")
  const bundle = await rolldown({ input: join(folder, "main.ts"), external: (id) => /^(effect|@sycorax)/.test(id) })
  const [{ code }] = (await bundle.generate()).output
  expect(Array.from(code.matchAll(/Field\("(\w+)"/g), ([, name]) => name)).toEqual([
    "repository",
    "name",
    "stargazerCount"
  ])
  expect(code.length).toBeLessThan(2000)
}, 180_000)
