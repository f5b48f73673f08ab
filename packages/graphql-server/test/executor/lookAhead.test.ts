import { execute, lookAhead } from "@sycorax/graphql-server/executor"
import * as graphql from "graphql"
import { describe, expect, it } from "vitest"
import { argsOf, schemaOf } from "./support.ts"

const sdl = `
  input Filter { rank: Int = 1 tags: [String] }
  interface Crewed { crew(first: Int! = 10, where: Filter): [Pilot] }
  type Ship implements Crewed { crew(first: Int! = 10, where: Filter): [Pilot] tons: Int }
  type Tug implements Crewed { crew(first: Int! = 10, where: Filter): [Pilot] }
  type Base implements Crewed { crew(first: Int! = 99, where: Filter): [Pilot] beds: Int }
  type Pilot { name: String rank: Int }
  type Query { ship: Ship all: [Crewed] }`

const listed = ({ selections }) =>
  selections.map(({ alias, name, args, beneath }) => [alias, name, args, [...beneath.fields]])

describe.each([
  ["Sycorax", execute],
  ["graphql-js", graphql.execute]
])("selections under %s", (_, run) => {
  const look = (query: string, variableValues = {}) => {
    let ahead
    const resolve = (_, __, ___, info) => void (ahead = lookAhead(info))
    run(argsOf(schemaOf(sdl, { Query: { ship: resolve, all: resolve } }), query, { variableValues }))
    return ahead
  }

  it("give each alias its own arguments and fields", () => {
    const query = `query ($tag: String, $unset: Int) { ship {
      __typename tons no: tons @skip(if: true) ...F
      a: crew(first: 2) { name } b: crew(first: $unset, where: { tags: [$tag] }) { rank } } }
      fragment F on Ship { a: crew(first: 2) { rank } }`
    expect(listed(look(query, { tag: "x" }))).toEqual([
      ["tons", "tons", {}, []],
      ["a", "crew", { first: 2 }, ["rank", "name"]],
      ["b", "crew", { first: 10, where: { rank: 1, tags: ["x"] } }, ["rank"]]
    ])
  })

  it("are shared by the members of an interface only where they agree", () => {
    const ahead = look(
      `{ all { crew(where: { tags: ["x"] }) { name } ... on Ship { n: tons } ... on Base { n: beds } } }`
    )
    const where = { rank: 1, tags: ["x"] }
    expect(listed(ahead)).toEqual([
      ["crew", "crew", { first: 10, where }, ["name"]],
      ["crew", "crew", { first: 99, where }, ["name"]],
      ["n", "tons", {}, []],
      ["n", "beds", {}, []]
    ])
    expect(listed(ahead.on("Tug"))).toEqual([["crew", "crew", { first: 10, where }, ["name"]]])
  })

  it("leave out a field whose arguments cannot be coerced", () => {
    const ahead = look(`query ($n: Int) { ship { crew(first: $n) { name } tons } }`, { n: null })
    expect(listed(ahead)).toEqual([["tons", "tons", {}, []]])
  })
})
