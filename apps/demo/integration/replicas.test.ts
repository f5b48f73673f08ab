import { describe, expect, test } from "vitest"
import { post } from "../test/support/client.ts"
import { subscribe, untilHeard, type Subscriber } from "../test/support/subscriber.ts"
import { startPostgres, startRedis } from "./servers/stores.ts"
import { count } from "./support/database.ts"
import { startReplicas } from "./support/replicas.ts"

const selection = "{ id returnedAt member { name } book { available } }"
const subscription = `subscription { rentalChanged ${selection} }`
const spareBook = 3

// In a new library, book 1 has one copy and it is on the shelf.
const rent = (url: string, member: number) =>
  post<{ rent: { id: number } }>(url, `mutation { rent(book: 1, member: ${member}) ${selection} }`)

const health = async (url: string) => (await fetch(new URL("/health", url))).status

/** Rents and returns book 1 at `url`, and expects the subscriber to hear just that. */
const expectDelivery = async (url: string, subscriber: Subscriber): Promise<void> => {
  await untilHeard(url, subscriber, spareBook)
  const rented = (await rent(url, 7)).data.rent
  await expect.poll(() => subscriber.events).toEqual([rented])
  const returned = (await post(url, `mutation { return(rental: ${rented.id}) ${selection} }`)).data.return
  await expect.poll(() => subscriber.events).toEqual([rented, returned])
}

describe.for(["Redis", "PostgreSQL"])("with topics over %s", (broker) => {
  const start = async () => {
    const [postgres, redis] = await Promise.all([startPostgres(), broker === "Redis" ? startRedis() : undefined])
    const [a, b] = await startReplicas({ DATABASE_URL: postgres.url, ...(redis && { REDIS_URL: redis.url }) })
    return { postgres, a, b }
  }

  test("a rental on one replica reaches a subscriber on the other", async () => {
    const { a, b } = await start()
    await expectDelivery(a, subscribe(b, subscription))
    await expectDelivery(b, subscribe(a, subscription))
  })

  test("of 50 members who ask for the last copy at once, one gets it, and only that is announced", async () => {
    const { postgres, a, b } = await start()
    const subscriber = subscribe(b, subscription)
    await untilHeard(a, subscriber, spareBook)

    const responses = await Promise.all(Array.from({ length: 50 }, (_, index) => rent(index % 2 ? a : b, index + 1)))

    const outcomes = responses.map(({ errors }) => errors?.[0].extensions?.code ?? "Done")
    expect(outcomes.sort()).toEqual(["Done", ...Array(49).fill("OutOfStock")])
    expect(await count(postgres, "rentals WHERE book_id = 1 AND returned_at IS NULL")).toBe(1)
    const last = (await post(a, `mutation { return(rental: 3) ${selection} }`)).data.return
    await expect.poll(() => subscriber.events).toEqual([responses.find(({ errors }) => !errors)?.data.rent, last])
  })

  test("both replicas and their subscribers recover when PostgreSQL restarts", async () => {
    const { postgres, a, b } = await start()
    const [onA, onB] = [subscribe(a, subscription), subscribe(b, subscription)]
    await untilHeard(b, onA, spareBook)
    await untilHeard(a, onB, spareBook)

    await postgres.stop()
    expect([await health(a), await health(b)]).toEqual([503, 503])
    expect((await rent(a, 1)).errors).toMatchObject([{ extensions: { code: "INTERNAL_SERVER_ERROR" } }])
    await postgres.start()

    await expect.poll(async () => [await health(a), await health(b)]).toEqual([200, 200])
    await expectDelivery(a, onB)
    await expectDelivery(b, onA)
  })
})

test("rentals go on while Redis is down, and subscribers hear again once it is back", async () => {
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis()])
  const [a, b] = await startReplicas({ DATABASE_URL: postgres.url, REDIS_URL: redis.url })
  const [onA, onB] = [subscribe(a, subscription), subscribe(b, subscription)]
  await untilHeard(b, onA, spareBook)
  await untilHeard(a, onB, spareBook)

  await redis.stop()
  const { id } = (await rent(a, 1)).data.rent
  expect(await post(b, `mutation { return(rental: ${id}) { id } }`)).toEqual({ data: { return: { id } } })
  expect([await health(a), await health(b)]).toEqual([200, 200])
  await redis.start()

  await expectDelivery(a, onB)
  await expectDelivery(b, onA)
})
