import { DataSource, Query } from "@sycorax/effect-query"
import { Api, Relay } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Context, Effect, Schema, Stream } from "effect"
import { describe, expect, test, vi } from "vitest"
import { faultsOf, range, serve } from "../trust/support.ts"
import { sdl } from "./support.ts"

const Doc = Schema.Struct({ id: Schema.Int }).annotate({ identifier: "Doc" })
const docs = Api.query((field) => ({ docs: field(Schema.Array(Doc), { resolve: () => range(4, (id) => ({ id })) }) }))

describe("invalid input", () => {
  const Line = Schema.Struct({
    item_name: Schema.NonEmptyString.annotateKey(Api.annotations({ name: "name" }))
  }).annotate({ identifier: "Line" })
  const ordering = (options) => {
    const resolve = vi.fn(() => 1)
    const args = {
      count: Schema.Int.check(Schema.isGreaterThan(0, { message: "Too few." })),
      lines: Schema.Array(Line)
    }
    return {
      resolve,
      ...serve(
        Api.merge(
          docs,
          Api.mutation((field) => ({
            order: field(Schema.Int, { args, errors: [Api.InvalidInput], ...options, resolve })
          }))
        )
      )
    }
  }
  const call = 'order(count: 0, lines: [{ name: "" }, { name: "a" }, { name: "" }])'
  const issues = [
    { path: ["count"], message: "Too few." },
    { path: ["lines", "0", "name"] },
    { path: ["lines", "2", "name"] }
  ]

  test("is data with every issue, and the resolver does not run", async () => {
    const { ask, resolve } = ordering({ errorUnion: true })
    const response = await ask(`mutation { ${call} { ... on InvalidInput { message issues { path message } } } }`)
    expect(response).toMatchObject({ data: { order: { message: "The input has 3 issues.", issues } } })
    expect(response).not.toHaveProperty("errors")
    expect(resolve).not.toHaveBeenCalled()
  })

  test("is a declared error like any other without errorUnion", async () => {
    expect((await ordering().ask(`mutation { ${call} }`)).errors).toMatchObject([
      { extensions: { code: "InvalidInput", issues } }
    ])
  })
})

describe("a field's guard", () => {
  const Reader = Context.Reference("Reader", { defaultValue: () => 1 })

  test.each(["resolve", "resolveAll"])("batches, and keeps %s from the parents that it refuses", async (kind) => {
    const load = vi.fn((ids) => ids.map((id) => id % 2))
    const Owners = DataSource.ordered({ name: "Owners", load })
    const seen = []
    const one = ({ id }) => (seen.push(id), id)
    const guard = Effect.fnUntraced(function* ({ id }, { also }) {
      return id === also || (yield* Owners.get(id)) === (yield* Reader)
    })
    const api = Api.extend(Doc, (field) => ({
      text: field(Schema.NullOr(Schema.Int), {
        args: { also: Schema.FiniteFromString },
        guard,
        [kind]: kind === "resolve" ? one : (all) => all.map(one)
      })
    }))
    const { data, errors } = await serve(Api.merge(docs, api)).ask('{ docs { text(also: "0") } }')
    expect(data.docs.map(({ text }) => text)).toEqual([0, 1, null, 3])
    expect(errors).toMatchObject([
      { message: "You are not allowed to use Doc.text.", path: ["docs", 2, "text"], extensions: { code: "FORBIDDEN" } }
    ])
    expect([seen, load.mock.calls]).toEqual([[0, 1, 3], [[[1, 2, 3]]]])
  })

  class SignedOut extends Schema.TaggedError()("SignedOut", {}) {}
  test.each([
    ["gives what is only truthy", () => "yes", "FORBIDDEN"],
    ["promises false", async () => false, "FORBIDDEN"],
    ["fails with a declared error", () => Query.fail(new SignedOut()), "SignedOut"],
    ["throws", () => JSON.parse(""), "INTERNAL_SERVER_ERROR"]
  ])("that %s stops a query and a subscription", async (_, guard, code) => {
    const resolve = vi.fn(() => Stream.make(1))
    const it = (field) => ({ it: field(Schema.Int, { errors: [SignedOut], guard, resolve }) })
    const { ask } = serve(Api.merge(Api.query(it), Api.subscription(it)))
    for (const query of ["{ it }", "subscription { it }"])
      expect((await ask(query)).errors[0].extensions.code).toBe(code)
    expect(resolve).not.toHaveBeenCalled()
  })

  test("on an interface is not lost to a key of the same name", () => {
    const Owned = Schema.Struct({ id: Schema.Int }).annotate(Api.annotations({ name: "Owned", kind: "interface" }))
    const Note = Schema.Struct({ id: Schema.Int, text: Schema.String }).annotate(
      Api.annotations({ name: "Note", implements: [Owned] })
    )
    const api = Api.merge(
      Api.query((field) => ({ note: field(Note, { resolve: () => ({}) }) })),
      Api.extend(Owned, (field) => ({ text: field(Schema.String, { guard: () => false, resolve: () => "" }) }))
    )
    expect(faultsOf(api)).toEqual(["Note.text"])
  })
})

describe("a connection", () => {
  const options = { fields: { unread: Schema.Int }, edgeFields: { role: Schema.String } }
  const api = Api.merge(
    Api.query((field) => ({
      docs: field(Relay.connection(Doc, options), {
        args: Relay.args,
        resolve: (args) =>
          Effect.map(Relay.fromArray([{ id: 7 }], args), (page) => ({
            ...page,
            unread: 2,
            edges: page.edges.map((edge) => ({ ...edge, role: "owner" }))
          }))
      })
    })),
    Api.extend(Relay.connection(Doc, options), (field) => ({
      size: field(Schema.Int, { resolve: ({ edges }) => edges.length })
    })),
    Api.extend(Relay.edge(Doc, options), (field) => ({
      label: field(Schema.String, { resolve: ({ role, node }) => `${role} of ${node.id}` })
    }))
  )

  test("and its edges take more keys and more resolvers", async () => {
    expect((await serve(api).ask("{ docs { unread size edges { role label } } }")).data.docs).toEqual({
      unread: 2,
      size: 1,
      edges: [{ role: "owner", label: "owner of 7" }]
    })
  })

  test("is shareable in a subgraph of version 2 alone", () => {
    const shared = (some) => Array.from(sdl(some).matchAll(/type (\w+) @shareable/g), ([, name]) => name).sort()
    expect([api, Federation.subgraph(api, { version: 1 }), Federation.subgraph(api)].map(shared)).toEqual([
      [],
      [],
      ["DocConnection", "DocEdge", "PageInfo"]
    ])
  })
})
