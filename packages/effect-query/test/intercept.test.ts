import { DataSource, Query } from "@sycorax/effect-query"
import { Effect, Exit, Option } from "effect"
import { expect, it } from "vitest"

const run = (query) => Effect.runPromise(Query.run(query))

it("answers some keys, and hears what the source says of the rest", async () => {
  const heard = []
  const source = DataSource.ordered({ name: "S", load: (ids) => ids.map((id) => (id === 3 ? undefined : id)) }).pipe(
    DataSource.intercept((call) => {
      call.answer(0, Exit.succeed(Option.some(100)))
      return call.proceed((key, answer) => heard.push([key, answer]))
    })
  )
  expect(await run(Query.forEach([1, 2, 3], source.find))).toEqual([Option.some(100), Option.some(2), Option.none()])
  expect(heard).toEqual([
    [2, Exit.succeed(Option.some(2))],
    [3, Exit.succeed(Option.none())]
  ])
})

it("hears a failure, and keeps the cache of the original", async () => {
  const heard = []
  const original = DataSource.ordered({ name: "S", load: () => Effect.fail("down") })
  const source = original.pipe(DataSource.intercept((call) => call.proceed((_, answer) => heard.push(answer))))
  expect(await run(Query.flatMap(Query.prime(original, 1, "one"), () => source.get(1)))).toBe("one")
  expect(await run(Effect.flip(source.get(1)))).toBe("down")
  expect(heard).toEqual([Exit.fail("down")])
})
