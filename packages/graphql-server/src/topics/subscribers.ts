import { Cause, Effect, Queue, type Scope, Stream } from "effect"
import type { GraphQLError } from "graphql"
import { exceeded } from "../interpreter/limits.ts"

/** An event, in the form that it travels in as JSON. */
export type Envelope = readonly [topic: string, key: string | null, payload: unknown]

type Inbox = Queue.Queue<unknown, GraphQLError>

const addressOf = (topic: string, key: string | null): string => JSON.stringify([topic, key])

/** The subscribers of this process. A publisher never waits for them. */
export class Subscribers {
  readonly #inboxes = new Map<string, Set<Inbox>>()
  readonly #capacity: number

  constructor(capacity: number) {
    this.#capacity = capacity
  }

  add(topic: string, key: string | null): Effect.Effect<Stream.Stream<unknown, GraphQLError>, never, Scope.Scope> {
    const address = addressOf(topic, key)
    const join = Effect.map(Queue.dropping<unknown, GraphQLError>(this.#capacity), (inbox) => {
      this.#inboxes.set(address, (this.#inboxes.get(address) ?? new Set<Inbox>()).add(inbox))
      return inbox
    })
    const leave = (inbox: Inbox): Effect.Effect<unknown> => {
      this.#remove(address, inbox)
      return Queue.shutdown(inbox)
    }
    return Effect.map(Effect.acquireRelease(join, leave), Stream.fromQueue)
  }

  deliver([topic, key, payload]: Envelope): void {
    for (const address of new Set([addressOf(topic, null), addressOf(topic, key)])) {
      for (const inbox of this.#inboxes.get(address) ?? []) {
        if (Queue.offerUnsafe(inbox, payload)) continue
        // Ending the subscription tells the client that it has missed events, which dropping one would not.
        this.#remove(address, inbox)
        const error = exceeded("maxBufferedEvents", `The subscriber is more than ${this.#capacity} events behind`)
        Queue.failCauseUnsafe(inbox, Cause.fail(error))
      }
    }
  }

  #remove(address: string, inbox: Inbox): void {
    const inboxes = this.#inboxes.get(address)
    if (inboxes?.delete(inbox) && inboxes.size === 0) this.#inboxes.delete(address)
  }
}
