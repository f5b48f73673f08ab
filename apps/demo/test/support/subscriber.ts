import { createClient } from "graphql-ws"
import { expect, onTestFinished } from "vitest"
import { post } from "./client.ts"

export interface Subscriber {
  /** The `rentalChanged` of each event so far, or the failure that took its place. */
  readonly events: Array<unknown>
}

/** Subscribes over a WebSocket until the test ends. It never reconnects, so all events are of one subscription. */
export const subscribe = (url: string, query: string): Subscriber => {
  const client = createClient({ url: url.replace("http", "ws"), retryAttempts: 0 })
  onTestFinished(() => client.dispose())
  const events: Array<unknown> = []
  client.subscribe(
    { query },
    {
      next: ({ data, errors }) => events.push(errors ?? data?.rentalChanged),
      error: (error) => events.push(error),
      complete: () => {}
    }
  )
  return { events }
}

/**
 * No protocol says when a subscription has begun. So this rents and returns a book at `url` until the subscriber
 * hears of it, and then empties `events`.
 */
export const untilHeard = async (url: string, { events }: Subscriber, book: number): Promise<void> => {
  const returned: Array<number> = []
  const heard = () => (events as Array<{ id?: number; returnedAt?: string }>).findLast((event) => event.returnedAt)?.id
  const probe = async () => {
    if (returned.includes(heard() ?? 0)) return true
    const { data } = await post<{ rent: { id: number } }>(url, `mutation { rent(book: ${book}, member: 1) { id } }`)
    await post(url, `mutation { return(rental: ${data.rent.id}) { id } }`)
    returned.push(data.rent.id)
    return false
  }
  await expect.poll(probe, { timeout: 60_000 }).toBe(true)
  await expect.poll(heard, { timeout: 60_000 }).toBe(returned.at(-1))
  events.length = 0
}
