// Every way in, against every protection, under every transformation of the API.
import { Api, Directive, Relay, Wrapper } from "@sycorax/graphql-server"
import { batchResolver } from "@sycorax/graphql-server/executor"
import { Federation } from "@sycorax/graphql-server/federation"
import { CacheControl, Cost, Guard, PersistedQueries } from "@sycorax/graphql-server/wrappers"
import { Context, Effect, Schema, Stream } from "effect"
import { describe, expect, test } from "vitest"
import { secret, serve } from "./support.ts"
import { incrementalDelivery, on16 } from "../versions.ts"

const Tenant = Context.Reference("Tenant", { defaultValue: () => "nobody" })
const staff = Directive.make("staff", { locations: ["FIELD_DEFINITION", "INTERFACE"] })
const marked = (...directives) => Api.annotations({ directives })

const Paid = Schema.Struct({ salary: Schema.NullOr(Schema.String) }).annotate(
  Api.annotations({ name: "Paid", kind: "interface", directives: [staff()] })
)
const keys = (guard, hint) => ({
  id: Schema.Int,
  title: Schema.String,
  salary: Schema.NullOr(Schema.String),
  email: Schema.NullOr(Schema.String).annotateKey(marked(...guard)),
  diary: Schema.String.annotateKey(marked(...hint)),
  size: Schema.NullOr(Schema.Int)
})
class Doc extends Schema.Class("Doc")(
  keys([staff()], [CacheControl.directive({ scope: "PRIVATE" })]),
  Api.annotations({ implements: [Paid], directives: [CacheControl.directive({ maxAge: 5 })] })
) {}
const row = { id: 1, title: "Tides", salary: secret, email: secret, diary: "dear", size: secret }
const doc = Object.assign(new Doc({ ...row, size: 1 }), row)
const id = Schema.encodeSync(Relay.globalId(Doc, Schema.Int))(1)

const base = Api.merge(
  ...incrementalDelivery,
  Api.query((field) => ({
    doc: field(Doc, { resolve: () => doc }),
    docs: field(Schema.Array(Doc), { resolve: () => [doc] }),
    spare: field(Schema.Int, { resolve: () => 1 })
  })),
  Api.mutation((field) => ({ save: field(Doc, { resolve: () => doc }) })),
  Api.subscription((field) => ({ saved: field(Doc, { resolve: () => Stream.make(doc) }) })),
  Api.extend(Doc, (field) => ({
    tenant: field(Schema.String, { resolve: () => Tenant }),
    broken: field(Schema.NullOr(Schema.Int), { resolve: () => Effect.die(secret) }),
    pages: field(Schema.Array(Schema.Int), {
      args: { first: Schema.Int },
      directives: [Cost.directive({ multipliers: ["first"] })],
      resolve: (_, { first }) => Array.from({ length: first }, (_, i) => i)
    })
  })),
  Relay.nodes([Relay.nodeType(Doc, { key: Schema.Int, keyOf: () => 1, find: () => Effect.succeedSome(doc) })]),
  Federation.entity(Doc, { key: "title", representation: { title: Schema.String }, resolve: () => doc }),
  Api.fromSDL("extend type Query { batched: Doc }", {
    Query: { batched: batchResolver((roots) => roots.map(() => doc)) }
  })
)

const { id: _, ...bareKeys } = keys([], [])
const Unguarded = Schema.Struct(bareKeys).annotate({ identifier: "Doc" })
const other = Api.query((field) => ({ other: field(Unguarded, { resolve: () => row }) }))
const sealed = (api) => Api.fromSchema(Effect.runSync(Api.toSchema(api)))

/** The API, and the names that the type and the argument of `pages` then have. */
const transformations = {
  "as it is": [base],
  "merged behind an unguarded type of the same name": [Api.merge(sealed(other), sealed(base))],
  renamed: [Api.rename(base, { Doc: "Paper", Paid: "Waged", "Doc.pages(first:)": "take" }), "Paper", "take"],
  "without its interface": [Api.exclude(base, ["Paid", "Query.spare"])],
  "through a graphql-js schema": [sealed(Api.exclude(base, ["Paid"]))]
}

const waysIn = {
  query: (selection) => `{ doc { ${selection} } }`,
  mutation: (selection) => `mutation { save { ${selection} } }`,
  subscription: (selection) => `subscription { saved { ${selection} } }`,
  "@defer": (selection) => `{ doc { __typename ... @defer { ${selection} } } }`,
  "@stream": (selection) => `{ docs @stream { ${selection} } }`,
  node: (selection, type) => `{ node(id: "${id}") { ... on ${type} { ${selection} } } }`,
  nodes: (selection, type) => `{ nodes(ids: ["${id}"]) { ... on ${type} { ${selection} } } }`,
  _entities: (selection, type) =>
    `{ _entities(representations: [{ __typename: "${type}", title: "Tides" }]) { ... on ${type} { ${selection} } } }`,
  "a batch resolver": (selection) => `{ batched { ${selection} } }`,
  "a persisted document": (selection) => `{ doc { ${selection} } }`
}
const neverCached = ["mutation", "subscription", "@defer", "@stream"]

describe.each(Object.entries(transformations))("%s", (_, [transformed, type = "Doc", first = "first"]) => {
  const api = Federation.subgraph(transformed)

  describe.each(Object.entries(waysIn).filter(([way]) => !on16 || !way.startsWith("@")))("through %s", (way, write) => {
    const ask = async (selection, wrappers, limits?) => {
      const query = write(selection, type)
      const isPersisted = way === "a persisted document"
      const all = isPersisted ? [PersistedQueries.trusted({ one: query }), ...wrappers] : wrappers
      const { send, logged } = serve(api, { wrappers: all, limits })
      return { ...(await send(isPersisted ? { documentId: "one" } : query)), logged }
    }

    test("a guard holds, on a key and on an interface", async () => {
      expect((await ask("email salary", [Guard.authorize(staff, () => true)])).text).toContain(secret)
      const { text } = await ask("title email salary", [Guard.authorize(staff, () => false)])
      expect(text).toContain("Tides")
      expect(text.match(/FORBIDDEN/g)).toHaveLength(2)
      expect(text).not.toContain(secret)
    })

    test("a root field wrapper provides and refuses", async () => {
      const providing = Wrapper.make({ rootField: (_, next) => Effect.provideService(next, Tenant, "acme") })
      expect((await ask("tenant", [providing])).text).toContain('"tenant":"acme"')
      const refusing = Wrapper.make({ rootField: () => Effect.fail(Wrapper.refusal("No.", { code: "NO" })) })
      const { text } = await ask("title", [refusing])
      expect(text).toContain('"code":"NO"')
      expect(text).not.toContain("Tides")
    })

    test("the cost is counted", async () => {
      expect((await ask(`pages(${first}: 2)`, [Cost.limit(10)])).text).toContain('"pages":[0,1]')
      expect((await ask(`pages(${first}: 20)`, [Cost.limit(10)])).text).toContain('"limit":"maxCost"')
    })

    test("the cache hints hold", async () => {
      const header = async (selection) =>
        (await ask(selection, [CacheControl.header({ defaultMaxAge: 300 })])).headers["cache-control"]
      expect([await header("title"), await header("diary")]).toEqual(
        neverCached.includes(way) ? ["no-store", "no-store"] : ["max-age=5, public", "max-age=5, private"]
      )
    })

    test("defects and misfits are masked and logged", async () => {
      const { text, logged } = await ask("broken size", [])
      expect(text.match(/INTERNAL_SERVER_ERROR/g)).toHaveLength(2)
      expect(text).not.toContain(secret)
      expect(logged.filter((entry) => entry.includes(secret))).toHaveLength(2)
    })

    test.each([
      ["maxValues", 50, `pages(${first}: 100)`],
      ["maxResponseBytes", 500, `${"a".repeat(600)}: title`],
      ["maxErrors", 1, "a: broken b: broken c: broken"]
    ])("%s holds", async (limit, value, selection) => {
      expect((await ask(selection, [])).text).not.toContain("LIMIT_EXCEEDED")
      expect((await ask(selection, [], { [limit]: value })).text).toContain(`"limit":"${limit}"`)
    })
  })
})
