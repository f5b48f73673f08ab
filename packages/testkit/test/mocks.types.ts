import { Assertion, Mock, TestMetrics } from "@sycorax/testkit"
import { Console, Context, Effect, type Layer, type Sink, type Stream } from "effect"
import { expectTypeOf } from "vitest"

interface Shape {
  readonly find: (id: number, language?: string) => Effect.Effect<string, "missing">
  readonly count: Effect.Effect<number>
  readonly search: (text: string) => Stream.Stream<string, "cut">
  readonly format: (id: number) => string
}
class Books extends Context.Service<Books, Shape>()("Books") {}
class Mail extends Context.Service<Mail, { readonly send: (to: { id: number }) => Effect.Effect<void> }>()("Mail") {}

const all = Mock.inOrder(
  Mock.effect(Books, "find", { args: [Assertion.isAtLeast(1), "en"], error: "missing" }).pipe(Mock.atLeast(1)),
  Mock.effect(Books, "find", { args: Assertion.anything, answer: (id) => Effect.succeed(id.toFixed()) }),
  Mock.either(Mock.effect(Books, "count", { value: 1 }), Mock.plain(Books, "format", { args: [1], value: "" })),
  Mock.stream(Books, "search", { args: ["a"], values: ["b"], error: "cut" }),
  Mock.effect(Mail, "send", { args: [Assertion.hasFields({ id: 1 })] }),
  Mock.plain(Console.Console, "log", { args: ["hello"] })
)
expectTypeOf(Mock.layer(all)).toEqualTypeOf<Layer.Layer<Books | Mail>>()

const unanswered = Mock.inAnyOrder(Mock.effect(Books, "count").pipe(Mock.exactly(2)))
expectTypeOf(Mock.spy(unanswered)).toEqualTypeOf<Layer.Layer<Books, never, Books>>()
// @ts-expect-error Only a spy can do without a result.
Mock.layer(unanswered)
// @ts-expect-error There is no such member.
Mock.effect(Books, "lose", { args: [] })
// @ts-expect-error It gives no Effect.
Mock.effect(Books, "format", { args: [1], value: "" })
// @ts-expect-error An id is no string.
Mock.effect(Books, "find", { args: ["1"], value: "" })
// @ts-expect-error Nor can it start with one.
Mock.effect(Books, "find", { args: [Assertion.startsWith("1")], value: "" })
// @ts-expect-error A title is no number.
Mock.effect(Books, "find", { args: [1], value: 1 })
// @ts-expect-error It has no such error.
Mock.effect(Books, "find", { args: [1], error: "cut" })
// @ts-expect-error A call has one result.
Mock.effect(Books, "find", { args: [1], value: "", error: "missing" })
// @ts-expect-error A method needs `args`.
Mock.effect(Books, "find", { value: "" })
// @ts-expect-error A property has none.
Mock.effect(Books, "count", { args: [], value: 1 })

expectTypeOf(TestMetrics.change(Effect.fail("no"), TestMetrics.summary("fines"))).toEqualTypeOf<
  Effect.Effect<TestMetrics.Observed, string>
>()

interface Storage {
  readonly store: (shelf: string) => Sink.Sink<number, string, never, "full">
  readonly log: Sink.Sink<void, string>
  readonly get: <A>(name: string, fallback: A) => Effect.Effect<A>
  readonly transact: <A, E, R>(body: Effect.Effect<A, E, R>) => Effect.Effect<A, E | "conflict", R>
}
class Archive extends Context.Service<Archive, Storage>()("Archive") {}

const Numbers = Mock.specialize<{ get: (name: string, fallback: number) => Effect.Effect<number> }>()(Archive)
const stored = Mock.inOrder(
  Mock.sink(Archive, "store", { args: ["a"], input: ["Emma"], value: 1 }),
  Mock.sink(Archive, "store", { args: ["a"], input: Assertion.hasSize(1), error: "full" }),
  Mock.sink(Archive, "log", { input: ["Emma"] }),
  Mock.effect(Archive, "get", { args: ["a", true], value: false }),
  Mock.effect(Archive, "transact", { args: Assertion.anything, answer: (body) => body }),
  Mock.effect(Numbers, "get", { args: ["a", Assertion.isAtLeast(1)], answer: (_, n) => Effect.succeed(n + 1) })
)
expectTypeOf(Mock.layer(stored)).toEqualTypeOf<Layer.Layer<Archive>>()
// @ts-expect-error It is fed strings.
Mock.sink(Archive, "store", { args: ["a"], input: [1], value: 1 })
// @ts-expect-error It gives a number.
Mock.sink(Archive, "store", { args: ["a"], value: "1" })
// @ts-expect-error Only a spy can do without that number.
Mock.layer(Mock.sink(Archive, "store", { args: ["a"] }))
// @ts-expect-error It gives no Sink.
Mock.sink(Archive, "get", { args: ["a", 1], value: 1 })
// @ts-expect-error It was specialized to numbers.
Mock.effect(Numbers, "get", { args: ["a", 1], value: "1" })
// @ts-expect-error The method gives what it is given.
Mock.specialize<{ get: (name: string, fallback: number) => Effect.Effect<string> }>()(Archive)
