/** The clients of the soak. Each function is one visit. */
import { createClient } from "graphql-ws"
import { setTimeout as sleep } from "node:timers/promises"

interface Reply {
  readonly data?: Record<string, { readonly id: number } | null>
  readonly errors?: ReadonlyArray<{ readonly extensions?: { readonly code?: string } }>
}

const upTo = (most: number): number => 1 + Math.floor(Math.random() * most)

const page = (first: number): string =>
  `books(first: ${first}, after: ${upTo(9000)}) { title author { name } rentals { member { name } } }`
const changes = "subscription { rentalChanged { id book { title } } }"

export class Traffic {
  readonly counts = { queries: 0, rentals: 0, subscriptions: 0, events: 0, aborted: 0 }
  /** The rentals that the server has acknowledged, and whether their return has been too. */
  readonly rentals = new Map<number, boolean>()
  private readonly url: string

  constructor(url: string) {
    this.url = url
  }

  async query(): Promise<void> {
    await this.ask(`{ ${page(upTo(50))} }`)
    this.counts.queries++
  }

  async rent(): Promise<void> {
    const id = (await this.ask(`mutation { rent(book: ${upTo(10_000)}, member: ${upTo(400)}) { id } }`)).data?.rent?.id
    if (id === undefined) return
    this.rentals.set(id, false)
    this.counts.rentals++
    if (upTo(50) === 1) return
    await this.ask(`mutation { return(rental: ${id}) { id } }`)
    this.rentals.set(id, true)
  }

  async subscribe(): Promise<void> {
    const client = createClient({ url: this.url.replace("http", "ws"), retryAttempts: 0 })
    await new Promise((resolve, reject) => {
      client.subscribe({ query: changes }, { next: () => this.counts.events++, error: reject, complete: () => {} })
      setTimeout(resolve, upTo(200))
    })
    await client.dispose()
    this.counts.subscriptions++
  }

  /** Leaves in the middle of a large query, of its deferred part, or of an event stream. */
  async abort(): Promise<void> {
    const [query, accept] = [
      [`{ ${page(1000)} }`, "application/json"],
      [`{ __typename ... @defer { ${page(500)} } }`, "multipart/mixed"],
      [changes, "text/event-stream"]
    ][upTo(3) - 1]
    const signal = AbortSignal.timeout(upTo(40))
    try {
      await (await this.post(query, accept, signal)).text()
    } catch (error) {
      if (!signal.aborted) throw error
      this.counts.aborted++
    }
    await sleep(50)
  }

  private post(query: string, accept: string, signal: AbortSignal | null = null): Promise<Response> {
    const headers = { "content-type": "application/json", accept }
    return fetch(this.url, { method: "POST", headers, body: JSON.stringify({ query }), signal })
  }

  private async ask(query: string): Promise<Reply> {
    const reply = (await (await this.post(query, "application/json")).json()) as Reply
    if (reply.errors?.some(({ extensions }) => extensions?.code !== "OutOfStock"))
      throw new Error(JSON.stringify(reply.errors))
    return reply
  }
}
