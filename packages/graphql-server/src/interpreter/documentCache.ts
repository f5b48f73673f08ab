import type { DocumentNode } from "graphql"

/**
 * A long document holds about 80 bytes for each character. A short one with generated code for its plans holds as much
 * as one of this length.
 */
const minimumWeight = 1000

const weightOf = (text: string): number => Math.max(text.length, minimumWeight)

/**
 * Documents by their text, bounded by the total length of the texts. The executor's plans hang off a document,
 * so they are kept and dropped with it.
 */
export class DocumentCache {
  /** In order of arrival. One that has been used gets a second turn in place of being dropped, so a hit moves nothing. */
  readonly #documents = new Map<string, { readonly document: DocumentNode; wasUsed: boolean }>()
  readonly #capacity: number
  #weight = 0

  constructor(capacity: number) {
    this.#capacity = capacity
  }

  get(text: string): DocumentNode | undefined {
    const entry = this.#documents.get(text)
    if (entry !== undefined) entry.wasUsed = true
    return entry?.document
  }

  /** Adds a document that `get` did not find. */
  add(text: string, document: DocumentNode): void {
    if (weightOf(text) > this.#capacity) return
    this.#weight += weightOf(text)
    for (const [oldest, entry] of this.#documents) {
      if (this.#weight <= this.#capacity) break
      this.#documents.delete(oldest)
      if (entry.wasUsed) this.#documents.set(oldest, { document: entry.document, wasUsed: false })
      else this.#weight -= weightOf(oldest)
    }
    this.#documents.set(text, { document, wasUsed: false })
  }
}
