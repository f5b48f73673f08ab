// Run by reporting.test.ts, in a vitest of its own. Some of these tests fail on purpose.
import { assert, Assertion, Spec, TestAspect } from "@sycorax/testkit"
import { Effect, Latch, Layer } from "effect"

const say = (text: string) => Effect.sync(() => console.log(text))
const shared = Layer.effectDiscard(Effect.acquireRelease(say("<open>"), () => say("<close>")))
const met = Latch.makeUnsafe()

Spec.run(
  Spec.suite(
    "sample",
    Spec.test("passes", Effect.void).pipe(TestAspect.tag("quick")),
    Spec.test("differs", function* () {
      yield* assert({ title: "Dune" }, Assertion.equalTo({ title: "Emma" }))
    }),
    Spec.test("sleeps", Effect.sleep("1 day")),
    Spec.test("later", Effect.void).pipe(TestAspect.ignore),
    Spec.test("fails twice", Effect.ensuring(Effect.fail(new Error("First.")), Effect.die(new Error("Second.")))),
    Spec.suite("together", Spec.test("waits", met.await), Spec.test("opens", met.open)).pipe(TestAspect.parallel(2))
  ).pipe(Spec.provideShared(shared))
)

Spec.run(Spec.suite("built", Spec.unwrap(Effect.promise(async () => Spec.test("late", Effect.void)))))
