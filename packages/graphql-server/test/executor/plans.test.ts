import { execute } from "@sycorax/graphql-server/executor"
import { describe, expect, it, vi } from "vitest"
import { argsOf, range, schemaOf } from "./support.ts"
import { on16 } from "../versions.ts"

/** Planning is the only thing that looks fields up in the schema. */
const planned = (schema) => {
  const spy = vi.spyOn(schema, "getField")
  return () => spy.mock.calls.splice(0).map(([type, name]) => `${type}.${name}`)
}

// graphql 16 has no `getField` to watch.
describe.skipIf(on16)("plans", () => {
  it("cover only the members of a union that occur, once", () => {
    const members = range(60).map((n) => `M${n}`)
    const schema = schemaOf(
      `${members.map((name) => `type ${name} { x: Int }`).join(" ")} union U = ${members.join(" | ")} type Query { all: [U] }`
    )
    const taken = planned(schema)
    const rootValue = { all: [{ __typename: "M3" }, { __typename: "M9" }] }
    const requests = range(500).map((n) =>
      argsOf(schema, `{ a${n}: all { ${members.map((name) => `... on ${name} { x }`).join(" ")} } }`, { rootValue })
    )
    requests.forEach(execute)
    expect(taken()).toEqual(range(500).flatMap(() => ["Query.all", "M3.x", "M9.x"]))
    requests.forEach(execute)
    expect(taken()).toEqual([])
  })

  it("are bounded by size, and one that stays in use is kept", () => {
    const schema = schemaOf(`type Query { x: Int }`)
    const taken = planned(schema)
    const wide = () =>
      argsOf(
        schema,
        `{ ${range(5000)
          .map((n) => `a${n}: x`)
          .join(" ")} }`
      )
    const [idle, busy] = [argsOf(schema, `{ x }`), argsOf(schema, `{ x }`)]
    execute(idle)
    const held = range(25).map(wide)
    for (const args of held) [args, busy].forEach(execute)
    taken()
    execute(busy)
    expect(taken()).toEqual([])
    execute(idle)
    expect(taken()).toEqual(["Query.x"])
  })

  it("do not depend on the order in which variable values are seen", () => {
    const schema = schemaOf(`type Query { self: Query x(n: Int): Int y: Int }`, {
      Query: { self: () => ({ y: 0 }), x: (_, { n }) => n }
    })
    const choices = [
      { a: true, b: true, n: 1 },
      { a: false, b: true, n: 2 },
      { a: true, b: false, n: 3 },
      { a: false, b: false }
    ]
    for (const order of [choices, choices.toReversed()]) {
      const args = argsOf(
        schema,
        `query ($a: Boolean!, $b: Boolean!, $n: Int) { self @include(if: $a) { x(n: $n) y @skip(if: $b) } }`
      )
      for (const variableValues of [...order, ...order, ...order]) {
        const { a, b, n } = variableValues
        expect(execute({ ...args, variableValues }).data).toEqual(a ? { self: b ? { x: n } : { x: n, y: 0 } } : {})
      }
    }
  })
})
