import { assert, assertEffect, Assertion, Spec, TestAspect } from "@sycorax/testkit"
import { Context, Effect, Exit, Layer, Option } from "effect"
import { expectTypeOf } from "vitest"

class Db extends Context.Service<Db, number>()("Db") {}
class Mail extends Context.Service<Mail, number>()("Mail") {}

const spec = Spec.suite(
  "suite",
  Spec.test("effect", Effect.andThen(Db, Effect.fail("no" as const))).pipe(TestAspect.nonFlaky(20)),
  Spec.test("generator", function* () {
    yield* Effect.addFinalizer(() => Effect.void)
    yield* assert(yield* Mail, Assertion.isAtLeast(1))
  }).pipe(TestAspect.ignore)
)
expectTypeOf(spec).toEqualTypeOf<Spec.Spec<"no", Db | Mail>>()

Spec.run(
  spec.pipe(
    Spec.provide(Layer.succeed(Mail, 1)),
    Spec.provideShared(Layer.succeed(Db, 1)),
    TestAspect.timeout("5 seconds")
  )
)
// @ts-expect-error Mail is missing.
Spec.run(spec.pipe(Spec.provideShared(Layer.succeed(Db, 1))))
// @ts-expect-error The hook needs Db.
Spec.run(Spec.test("hooked", Effect.void).pipe(TestAspect.all(TestAspect.before(Db), TestAspect.timed)))

const book = { title: "Dune", year: 1965, tags: ["a"], author: Option.some("Herbert") }
void assert(book, Assertion.hasFields({ title: "Dune", year: Assertion.isAtLeast(1900), author: Assertion.isSome() }))
void assert(book, Assertion.hasField("tags", Assertion.contains("a")))
void assert(book.tags, Assertion.equalTo(["a"]))
void assert(book.year, Assertion.isAtLeast(1).pipe(Assertion.and(Assertion.not(Assertion.equalTo(3)))))
void assert(Exit.fail("no"), Assertion.fails(Assertion.startsWith("n")))
// @ts-expect-error A year is no string.
void assert(book.year, Assertion.equalTo("1965"))
// @ts-expect-error A book has no such field.
void assert(book, Assertion.hasFields({ pages: 1 }))
void assertEffect(Effect.as(Db, 1), Assertion.equalTo(1))
// @ts-expect-error Nor is this.
void assertEffect(Db, Assertion.equalTo("1"))
void assertEffect(Effect.succeed<ReadonlyArray<string | null>>([]), Assertion.equalTo(["a"]))
void assert([] as Array<Record<string, unknown>>, Assertion.equalTo([{ a: "x" }]))
