import { Api } from "@sycorax/graphql-server"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { Effect } from "effect"
import { describe, expect, test } from "vitest"
import { asker, compose, faultsOf, firstErrors, run } from "./support.ts"

describe("access", () => {
  const link = (imports) =>
    `extend schema @link(url: "https://specs.apollo.dev/federation/v2.6", import: ["@key", ${imports}])`

  test.each(['"@inaccessible"', '{ name: "@inaccessible", as: "@hidden" }'])(
    "nothing that is %s is served",
    async (imported) => {
      const hide = imported.includes("hidden") ? "@hidden" : "@inaccessible"
      const secrets = Api.fromSDL(
        `${link(imported)}
       type Query { item(debug: Boolean ${hide}): Item  level: Level  secret: Int ${hide} }
       union Item = Open | Closed   type Open { a: Int  b: Int ${hide} }   type Closed ${hide} { c: Int }
       enum Level { LOW  TOP ${hide} }`,
        { Query: { item: () => ({ __typename: "Closed" }), level: () => "TOP" } }
      )
      const api = Gateway.fromSupergraph((await compose({ secrets })).sdl)
      expect(await run(Api.render(api))).not.toMatch(/debug|secret|Closed|TOP|b:|join|link|inaccessible|hidden/)
      const response = await (await asker(api))("{ item { __typename } level }")
      expect(response.data).toEqual({ item: null, level: null })
      expect(JSON.stringify(response)).not.toMatch(/Closed|TOP/)
    }
  )

  const guarded = () =>
    Api.fromSDL(
      `${link('"@authenticated", { name: "@requiresScopes", as: "@scopes" }, "@policy"')}
       type Query { me: Me  open: Open }
       type Mutation { wipe: Int @policy(policies: [["admin"]]) }
       type Me @authenticated { name: String }
       type Open { id: Int  salary: Int @scopes(scopes: [["hr", "read"], ["root"]]) }`,
      { Query: { me: () => ({ name: "N" }), open: () => ({ id: 1, salary: 7 }) }, Mutation: { wipe: () => 1 } }
    )

  test("a supergraph with access directives needs their hooks", async () => {
    const message = await faultsOf(Gateway.fromSupergraph((await compose({ guarded: guarded() })).sdl))
    for (const hook of ["authenticated", "scopes", "policy"]) expect(message).toContain(`authorize.${hook}`)
  })

  test("what is refused is not asked for, and a hook is asked once", async () => {
    const graph = await compose({ guarded: guarded() })
    let [scopes, asked] = [[], 0]
    const authorize = {
      authenticated: Effect.sync(() => scopes.length > 0),
      scopes: Effect.sync(() => (asked++, scopes)),
      policy: (name) => Effect.sync(() => scopes.includes(name))
    }
    const ask = await asker(Gateway.fromSupergraph(graph.sdl, { authorize }))
    const query = "{ me { name } open { id salary again: salary } }"
    const refused = await ask(query)
    expect(refused.data).toEqual({ me: null, open: { id: 1, salary: null, again: null } })
    expect(refused.errors.map(({ extensions }) => extensions.code)).toEqual(["FORBIDDEN", "FORBIDDEN", "FORBIDDEN"])
    expect((await ask("mutation { wipe }")).data).toEqual({ wipe: null })
    expect([asked, graph.guarded.requests.length]).toEqual([1, 1])
    expect(graph.guarded.requests[0].query).not.toMatch(/salary|\bme\b/)
    for (const [given, salary] of [
      [["hr"], null],
      [["hr", "read"], 7],
      [["root"], 7]
    ]) {
      scopes = given
      expect((await ask(query)).data).toEqual({ me: { name: "N" }, open: { id: 1, salary, again: salary } })
    }
    scopes = ["admin"]
    expect(await ask("mutation { wipe }")).toEqual({ data: { wipe: 1 } })
  })

  test("a local or a delegated field is refused if it reads a need that is", async () => {
    const staff = Api.fromSDL(
      `${link('"@authenticated"')}
       type Query { person(id: ID): Person }
       type Person @key(fields: "id") { id: ID!  salary: Int @authenticated  boss: Person }`,
      { Query: { person: (_, { id }) => ({ id, salary: 7, boss: { id: "2", salary: 9 } }) } }
    )
    const graph = await compose({ staff })
    let isSignedIn = false
    const authorize = { authenticated: Effect.sync(() => isSignedIn) }
    const Person = { own: (p) => p.salary, above: (p) => p.boss.salary, badge: (p) => p.id }
    const api = Api.merge(
      Gateway.fromSupergraph(graph.sdl, { authorize, needs: { Person: "salary boss { salary }" } }),
      Api.fromSDL("extend type Person { own: Int  above: Int  badge: ID }", { Person })
    ).pipe(Gateway.delegate("Person.peer", { to: "person", args: { id: Person.own } }))
    const ask = await asker(api)
    const query = "{ person(id: 1) { own above badge peer { id } } }"
    const refused = await ask(query)
    expect(refused.data).toEqual({ person: { own: null, above: null, badge: "1", peer: null } })
    expect(firstErrors(refused)).toEqual(["above", "own", "peer"].map((name) => `person.${name} FORBIDDEN`))
    expect(graph.staff.requests.map((request) => request.query).join()).not.toMatch(/\bsalary/)
    isSignedIn = true
    expect(await ask(query)).toEqual({ data: { person: { own: 7, above: 9, badge: "1", peer: { id: "7" } } } })
  })
})
