import { Api } from "@sycorax/graphql-server"
import * as G from "graphql"
import { describe, expect, test } from "vitest"
import { faults, run, sdl } from "./support.ts"

describe("exported SDL", () => {
  const query = "type Query { a: Int @deprecated }"

  test("may spell out everything that GraphQL has built in", () => {
    const builtIns = `scalar String scalar Int scalar ID ${G.printIntrospectionSchema(G.buildSchema(query))}`
    const exported = `${builtIns} "" type Query { " " a: Int @deprecated __schema: __Schema! }`
    expect(sdl(Api.fromSDL(exported))).toBe(query)
    expect(Object.values(faults(Api.fromSDL(`type String { a: Int } ${query}`))).join()).toContain('"String"')
  })

  test("need not declare what AppSync or the resolvers provide", async () => {
    const Day = new G.GraphQLScalarType({ name: "Day", serialize: (day) => `day ${day}` })
    const api = Api.fromSDL("type Query @aws_iam { at: AWSDate day: Day }", {
      Day,
      Query: { at: () => "2030-01-31", day: () => 3 }
    })
    expect(await run(api, "{ at day }")).toEqual({ data: { at: "2030-01-31", day: "day 3" } })
    expect(sdl(api)).not.toContain("AWSTime")
    expect(Object.values(faults(Api.fromSDL("type Query { at: AWSDat }"))).join()).toContain('Unknown type "AWSDat"')
    expect(faults(Api.fromSDL("type Query { at: Int @aws_aim }"))["Query.at"]).toContain("not defined")
  })

  test("has each faulty default named once, by field and place", () => {
    const text = `input Page { size: Int = "ten" }
      directive @d(on: Boolean = 1) on FIELD
      type Query { a(page: Page = { sise: 1 }, fine: [Int] = 1): Int }`
    const found = faults(Api.fromSDL(new G.Source(text, "s.graphql")))
    expect(Object.keys(found).toSorted()).toEqual(["@d(on:)", "Page.size", "Query.a(page:)"])
    expect(found["Page.size"]).toMatch(/^The default at s\.graphql:1:26 does not fit its type\. .*"ten"/)
  })
})

test("the methods of an instance resolve fields and types, and its other members are left alone", async () => {
  class Base {
    word = "Ahoy"
    greeting() {
      return this.word
    }
  }
  class Queries extends Base {
    any = () => ({})
    helper() {}
  }
  class Any {
    #name = "Raft"
    __resolveType() {
      return this.#name
    }
  }
  class Rafts {
    static size = 4
    static logs() {
      return this.size
    }
  }
  const api = Api.fromSDL(
    "type Query { greeting: String any: Any } union Any = Raft type Raft { logs: Int name: String }",
    { Query: new Queries(), Any: new Any(), Raft: Rafts }
  )
  expect(await run(api, "{ greeting any { ... on Raft { logs name } } }")).toEqual({
    data: { greeting: "Ahoy", any: { logs: 4, name: null } }
  })
})
