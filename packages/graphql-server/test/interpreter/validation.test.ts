import { Api } from "@sycorax/graphql-server"
import { Effect } from "effect"
import { parse, validate } from "graphql"
import { expect, test } from "vitest"
import { randomOperation } from "../executor/differential/operations.ts"
import { seeded } from "../executor/differential/random.ts"
import { randomSchema } from "../executor/differential/schemas.ts"

test("damaged operations get the errors of graphql-js's own validation, in its order", () => {
  const { schema } = randomSchema(1, true)
  const { check } = Effect.runSync(Api.interpreter(Api.fromSchema(schema)))
  const kinds = new Set()
  for (let seed = 1; seed <= 400; seed++) {
    const random = seeded(Math.imul(seed, 2_654_435_761))
    const { text } = randomOperation(random, schema, true)
    const names = text.match(/(?<![\w"])(?!query|mutation|fragment|on\b)[A-Za-z]\w*/g)
    const damaged = text.replaceAll(/(?<![\w"])(?!query|mutation|fragment|on\b)[A-Za-z]\w*/g, (name) =>
      random.chance(4) ? random.pick(names) : name
    )
    const expected = validate(schema, parse(damaged)).map(({ message, locations }) => ({ message, locations }))
    expect(Effect.runSync(check(damaged)).map(({ message, locations }) => ({ message, locations }))).toEqual(expected)
    for (const { message } of expected) kinds.add(message.replaceAll(/".*?"/g, "").slice(0, 25))
  }
  expect(kinds.size).toBeGreaterThan(10)
})
