import SchemaBuilder from "@pothos/core"
import ScopeAuth from "@pothos/plugin-scope-auth"
import { execute, subscribe } from "@sycorax/graphql-server/executor"
import * as graphql from "graphql"
import { describe, expect, it } from "vitest"
import { argsOf, json } from "./support.ts"

const builder = new SchemaBuilder({
  plugins: [ScopeAuth],
  scopeAuth: {
    authorizeOnSubscribe: true,
    authScopes: async ({ role, asked }) => ({
      member: role !== "guest",
      admin: role === "admin",
      owns: async (id) => (asked.push(id), id === 1)
    })
  }
})
const ships = [1, 2, 3].map((id) => ({ id, name: `s${id}`, kind: "ship" }))
const Named = builder.interfaceRef("Named").implement({
  fields: (t) => ({ name: t.exposeString("name", { authScopes: { member: true } }) })
})
const Log = builder.objectRef("Log").implement({
  fields: (t) => ({ text: t.exposeString("text", { authScopes: { $granted: "read" } }) })
})
const Vault = builder.objectRef("Vault").implement({
  authScopes: { admin: true },
  fields: (t) => ({ gold: t.exposeInt("gold"), label: t.string({ skipTypeScopes: true, resolve: () => "vault" }) })
})
const Ship = builder.objectRef("Ship").implement({
  interfaces: [Named],
  isTypeOf: ({ kind }) => kind === "ship",
  grantScopes: ({ id }) => (id === 2 ? ["open"] : []),
  fields: (t) => ({
    id: t.exposeInt("id"),
    hold: t.int({ authScopes: { $granted: "open" }, resolve: () => 7 }),
    code: t.int({ authScopes: ({ id }) => ({ $any: { admin: true, owns: id } }), resolve: ({ id }) => id }),
    log: t.field({ type: Log, grantScopes: ({ id }) => (id === 1 ? ["read"] : []), resolve: () => ({ text: "l" }) }),
    logs: t.field({ type: [Log], grantScopes: ["read"], resolve: async () => [{ text: "a" }, { text: "b" }] }),
    vault: t.field({ type: Vault, resolve: () => ({ gold: 1 }) })
  })
})
builder.queryType({
  fields: (t) => ({
    ships: t.field({ type: [Ship], resolve: () => ships }),
    named: t.field({ type: [Named], resolve: async () => ships }),
    secret: t.int({ nullable: false, authScopes: { admin: true }, resolve: () => 1 })
  })
})
builder.mutationType({ fields: (t) => ({ sink: t.int({ authScopes: { admin: true }, resolve: () => 1 }) }) })
builder.subscriptionType({
  fields: (t) => ({
    launched: t.field({
      type: Ship,
      authScopes: { member: true },
      async *subscribe() {
        yield* ships
      },
      resolve: (ship) => ship
    })
  })
})
const schema = builder.toSchema()

const ordered = ({ data, errors = [] }) => json({ data, errors: errors.map((each) => JSON.stringify(each)).sort() })

const respond = async (executor, query: string, role: string) => {
  const contextValue = { role, asked: [] }
  const result = await executor[query.startsWith("sub") ? "subscribe" : "execute"](
    argsOf(schema, query, { contextValue })
  )
  const results = Symbol.asyncIterator in result ? await Array.fromAsync(result) : [result]
  return { results: results.map(ordered), asked: contextValue.asked.sort() }
}

describe.each(["guest", "member", "admin"])("a Pothos schema with scope-auth answers a %s as on graphql-js", (role) => {
  it.each([
    `{ ships { id name code again: code hold vault { gold label } } }`,
    `{ ships { log { text } logs { text } other: log { text } } }`,
    `{ named { __typename name ... on Ship { hold code } } }`,
    `{ secret }`,
    `mutation { sink }`,
    `subscription { launched { name code log { text } } }`
  ])("%s", async (query) => {
    expect(await respond({ execute, subscribe }, query, role)).toEqual(await respond(graphql, query, role))
  })
})

it("a scope that Pothos grants to one item does not reach its neighbours", async () => {
  const { results } = await respond({ execute }, `{ ships { hold log { text } } }`, "guest")
  expect(results[0].data.ships).toEqual([
    { hold: null, log: { text: "l" } },
    { hold: 7, log: { text: null } },
    { hold: null, log: { text: null } }
  ])
})
