import { Guard } from "@sycorax/graphql-server/wrappers"
import { Effect } from "effect"
import { getIntrospectionQuery } from "graphql"
import { expect, test } from "vitest"
import { refused, role, warehouse } from "./support.ts"
import { on16 } from "../versions.ts"

test.each([
  "{ crates { id tags { text } } }",
  "{ ...A } fragment A on Query { crates { ... on Crate { id ...B } } } fragment B on Crate { id tags { text } }"
])("%s has depth 3 and four fields", async (query) => {
  expect(await warehouse([Guard.maxDepth(3), Guard.maxFields(4)]).run(query)).not.toHaveProperty("errors")
  expect(await warehouse([Guard.maxDepth(2)]).run(query)).toEqual(refused({ limit: "maxDepth" }))
  expect(await warehouse([Guard.maxFields(3)]).run(query)).toEqual(refused({ limit: "maxFields" }))
})

test("tools can introspect under any depth", async () => {
  expect(await warehouse([Guard.maxDepth(1)]).run(getIntrospectionQuery())).not.toHaveProperty("errors")
})

test.skipIf(on16)("a timeout interrupts resolvers, deferred ones too", async () => {
  const { run, reply, calls } = warehouse([Guard.timeout(200)])
  expect(await run("{ slow }")).toEqual({ ...refused({ code: "TIMEOUT" }), data: null })
  expect((await reply("{ __typename ... @defer { slow } }")).parts).toEqual([
    { ...refused({ code: "TIMEOUT" }), hasNext: false }
  ])
  expect(calls).toEqual(["interrupted in none", "interrupted in none"])
})

test("with introspection off, neither it nor a hint tells the schema", async () => {
  const { run } = warehouse([Guard.noIntrospection({ allow: ({ request }) => request.headers?.staff === "yes" })])
  const query = '{ ...A } fragment A on Query { innocent: __type(name: "Crate") { name } }'
  expect(await run(query)).toEqual(refused({ code: "INTROSPECTION_DISABLED" }))
  expect(await run(query, { headers: { staff: "yes" } })).toEqual({ data: { innocent: { name: "Crate" } } })
  expect(await run("{ __typename }")).toEqual({ data: { __typename: "Query" } })
  expect((await run("{ crats { id } }")).errors[0].message).toBe('Cannot query field "crats" on type "Query".')
})

test("a directive guards its field, the fields of its type, and the start of a subscription", async () => {
  const as = (name) => warehouse([Guard.authorize(role, ({ is }) => Effect.succeed(is === name))])
  const query = "{ crate { price } vault { code } }"
  const forbidden = (...path) => [{ path, extensions: { code: "FORBIDDEN" } }]
  expect(await as("clerk").run(query)).toMatchObject({
    data: { crate: { price: 90 }, vault: null },
    errors: forbidden("vault", "code")
  })
  const keeper = as("keeper")
  expect(await keeper.run(query)).toMatchObject({
    data: { crate: { price: null }, vault: { code: 1 } },
    errors: forbidden("crate", "price")
  })
  expect(await keeper.events("subscription { audits { id } }")).toMatchObject([{ errors: forbidden("audits") }])
  expect(keeper.calls).toEqual([])
})

test("a predicate decides for each parent", async () => {
  const guard = Guard.authorizeWhere(
    ({ definition }) => definition.name === "price",
    ({ parent }) => parent.id === 2
  )
  expect((await warehouse([guard]).run("{ crates { price } }")).data.crates.map(({ price }) => price)).toEqual([
    null,
    20,
    null
  ])
})
