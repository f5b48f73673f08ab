import { DataSource, Query } from "@sycorax/effect-query"
import { Api } from "@sycorax/graphql-server"
import { Spec } from "@sycorax/testkit"
import { Effect, Schema } from "effect"
import { expect } from "vitest"
import { resultsOf } from "../support.ts"

export const run = (effect) => Effect.runPromise(Query.run(effect))

/** The message with which a test fails, whose first frame must be in a test file. */
export const failureOf = async (body) => {
  const [{ errors }] = await resultsOf(Spec.test("test", Effect.suspend(body)))
  expect(errors).toHaveLength(1)
  expect(errors[0].stack.match(/^\s+at .*/m)[0]).toMatch(/\.test\.ts:\d+/)
  return errors[0].message
}

export const Names = DataSource.ordered({ name: "Names", load: (ids) => ids.map((id) => `name ${id}`) })

const Item = Schema.Struct({ id: Schema.Int }).annotate({ identifier: "Item" })

export const interpreterOver = (nameOf) =>
  Effect.runSync(
    Api.interpreter(
      Api.merge(
        Api.query((field) => ({
          items: field(Schema.Array(Item), {
            args: { n: Schema.Int },
            resolve: ({ n }) => Array.from({ length: n }, (_, id) => ({ id }))
          })
        })),
        Api.extend(Item, (field) => ({ name: field(Schema.String, { resolve: ({ id }) => nameOf(id) }) }))
      )
    )
  )

export const items = (interpreter, n) => interpreter.execute({ query: `{ items(n: ${n}) { name } }` })
