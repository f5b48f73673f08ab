import type { DocumentNode } from "graphql"

/** Even the shortest document holds a tree and plans, so none counts as less than this. */
const minimumWeight = 100

const weightOf = (text: string): number => Math.max(text.length, minimumWeight)

/**
 * Documents by their text, bounded by the total length of the texts. The executor's plans hang off a document,
 * so they are kept and dropped with it.
 */
export class DocumentCache {
  /** A Map iterates in order of insertion, so its first entry is the least recently used. */
  readonly #documents = new Map<string, DocumentNode>()
  readonly #capacity: number
  #weight = 0

  constructor(capacity: number) {
    this.#capacity = capacity
  }

  get(text: string): DocumentNode | undefined {
    const document = this.#documents.get(text)
    if (document !== undefined) {
      this.#documents.delete(text)
      this.#documents.set(text, document)
    }
    return document
  }

  /** Adds a document that `get` did not find. */
  add(text: string, document: DocumentNode): void {
    if (weightOf(text) > this.#capacity) return
    this.#documents.set(text, document)
    this.#weight += weightOf(text)
    for (const oldest of this.#documents.keys()) {
      if (this.#weight <= this.#capacity) break
      this.#documents.delete(oldest)
      this.#weight -= weightOf(oldest)
    }
  }
}
