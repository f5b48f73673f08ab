import { Spec } from "@sycorax/testkit"
import { TestPostgres, TestRedis } from "@sycorax/testkit/fixtures"
import { Effect } from "effect"
import { expect } from "vitest"
import { post } from "../test/support/client.ts"
import { subscribe, untilHeard, type Subscriber } from "../test/support/subscriber.ts"
import { count, OwnPostgres } from "./support/database.ts"
import { startReplicas } from "./support/replicas.ts"

const selection = "{ id returnedAt member { name } book { available } }"
const subscription = `subscription { rentalChanged ${selection} }`
const spareBook = 3

// In a new library, book 1 has one copy and it is on the shelf.
const rent = (url: string, member: number) =>
  post<{ rent: { id: number } }>(url, `mutation { rent(book: 1, member: ${member}) ${selection} }`)

const health = (...urls: Array<string>) =>
  Promise.all(urls.map(async (url) => (await fetch(new URL("/health", url))).status))

/** Rents and returns book 1 at `url`, and expects the subscriber to hear just that. */
const expectDelivery = async (url: string, subscriber: Subscriber): Promise<void> => {
  await untilHeard(url, subscriber, spareBook)
  const rented = (await rent(url, 7)).data.rent
  await expect.poll(() => subscriber.events).toEqual([rented])
  const returned = (await post(url, `mutation { return(rental: ${rented.id}) ${selection} }`)).data.return
  await expect.poll(() => subscriber.events).toEqual([rented, returned])
}

/** Subscribes on both replicas, and waits until each subscriber hears the other replica. Gives a check of both ways. */
const crossSubscribe = (a: string, b: string): Effect.Effect<Effect.Effect<void>> =>
  Effect.promise(async () => {
    const [onA, onB] = [subscribe(a, subscription), subscribe(b, subscription)]
    await untilHeard(b, onA, spareBook)
    await untilHeard(a, onB, spareBook)
    return Effect.promise(() => expectDelivery(a, onB).then(() => expectDelivery(b, onA)))
  })

const overPostgres = TestPostgres.Database.use(({ url }) => startReplicas({ DATABASE_URL: url }))

const overRedis = Effect.gen(function* () {
  const [database, redis] = [yield* TestPostgres.Database, yield* TestRedis.Server]
  return yield* startReplicas({ DATABASE_URL: database.url, REDIS_URL: redis.url })
})

const withTopics = <R>(broker: string, replicas: Effect.Effect<[string, string], never, R>) =>
  Spec.suite(
    `with topics over ${broker}`,
    Spec.test("a rental on one replica reaches a subscriber on the other", function* () {
      const [a, b] = yield* replicas
      yield* Effect.promise(() => expectDelivery(a, subscribe(b, subscription)))
      yield* Effect.promise(() => expectDelivery(b, subscribe(a, subscription)))
    }),

    Spec.test("of 50 members who ask for the last copy at once, one gets it, and only that is announced", function* () {
      const [a, b] = yield* replicas
      const subscriber = subscribe(b, subscription)
      yield* Effect.promise(() => untilHeard(a, subscriber, spareBook))

      const responses = yield* Effect.promise(() =>
        Promise.all(Array.from({ length: 50 }, (_, index) => rent(index % 2 ? a : b, index + 1)))
      )

      const outcomes = responses.map(({ errors }) => errors?.[0].extensions?.code ?? "Done")
      expect(outcomes.sort()).toEqual(["Done", ...Array(49).fill("OutOfStock")])
      expect(yield* count("rentals WHERE book_id = 1 AND returned_at IS NULL")).toBe(1)
      const last = yield* Effect.promise(() => post(a, `mutation { return(rental: 3) ${selection} }`))
      const announced = [responses.find(({ errors }) => !errors)?.data.rent, last.data.return]
      yield* Effect.promise(() => expect.poll(() => subscriber.events).toEqual(announced))
    }),

    Spec.test("both replicas and their subscribers recover when PostgreSQL restarts", function* () {
      const postgres = yield* TestPostgres.Server
      const [a, b] = yield* replicas
      const deliversBothWays = yield* crossSubscribe(a, b)

      yield* postgres.stop
      expect(yield* Effect.promise(() => health(a, b))).toEqual([503, 503])
      const { errors } = yield* Effect.promise(() => rent(a, 1))
      expect(errors).toMatchObject([{ extensions: { code: "INTERNAL_SERVER_ERROR" } }])
      yield* postgres.start

      yield* Effect.promise(() => expect.poll(() => health(a, b)).toEqual([200, 200]))
      yield* deliversBothWays
    })
  )

const withoutRedis = Spec.test(
  "rentals go on while Redis is down, and subscribers hear again once it is back",
  function* () {
    const redis = yield* TestRedis.Server
    const [a, b] = yield* overRedis
    const deliversBothWays = yield* crossSubscribe(a, b)

    yield* redis.stop
    const { id } = (yield* Effect.promise(() => rent(a, 1))).data.rent
    const returned = yield* Effect.promise(() => post(b, `mutation { return(rental: ${id}) { id } }`))
    expect(returned).toEqual({ data: { return: { id } } })
    expect(yield* Effect.promise(() => health(a, b))).toEqual([200, 200])
    yield* redis.start

    yield* deliversBothWays
  }
)

Spec.run(
  Spec.all(
    withTopics("PostgreSQL", overPostgres),
    Spec.provide(Spec.all(withTopics("Redis", overRedis), withoutRedis), TestRedis.layer())
  ).pipe(Spec.provide(OwnPostgres))
)
