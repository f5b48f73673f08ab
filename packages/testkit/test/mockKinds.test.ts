import { assertEffect, Assertion as A, Mock, Spec } from "@sycorax/testkit"
import { Context, Effect, Layer, Sink, Stream } from "effect"
import { expect, test } from "vitest"
import { outcomeOf } from "./support.ts"

const Archive = Context.Service("Archive")
const store = (...titles) => Archive.use((archive) => Stream.run(Stream.make(...titles), archive.store("novels")))
const mocked = (body, expectation) => outcomeOf(body, Spec.provide(Mock.layer(expectation)))
const stores = (call) => Mock.sink(Archive, "store", { args: ["novels"], ...call })

test("a Sink gives its result, and counts at each run", async () => {
  const once = stores({ input: ["a", "b"], value: 2 })
  expect(await mocked(assertEffect(store("a", "b"), A.equalTo(2)), once)).toBe("passed")
  expect(await mocked(assertEffect(Effect.flip(store("a")), A.equalTo("full")), stores({ error: "full" }))).toBe(
    "passed"
  )
  expect(await mocked(Effect.repeat(store("a", "b"), { times: 1 }), once)).toContain("Unexpected call")
})

test("a Sink that is fed something else fails the test, even if that is caught", async () => {
  expect(await mocked(Effect.asVoid(Effect.exit(store("a", "c"))), stores({ input: ["a", "b"], value: 2 }))).toBe(
    'Archive.store("novels"): input[1] should equal "b", but was "c"'
  )
})

test("a spy feeds the real Sink", async () => {
  const real = Layer.succeed(Archive, { store: () => Sink.count })
  const spy = Mock.spy(stores({ input: A.hasSize(2) })).pipe(Layer.provide(real))
  expect(await outcomeOf(assertEffect(store("a", "b"), A.equalTo(2)), Spec.provide(spy))).toBe("passed")
})

test("a Sink that nothing expects fails the test", async () => {
  const body = Archive.use((archive) => Stream.run(Stream.make(1), archive.log))
  expect(await mocked(body, Mock.unused(Archive))).toContain("Unexpected call: Archive.log")
})

test("a specialized key is the service's own", async () => {
  const expectation = Mock.effect(Mock.specialize()(Archive), "get", { args: [1], value: 2 })
  expect(
    await mocked(
      assertEffect(
        Archive.use(({ get }) => get(1)),
        A.equalTo(2)
      ),
      expectation
    )
  ).toBe("passed")
})
