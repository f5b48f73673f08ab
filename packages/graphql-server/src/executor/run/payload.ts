import type { GraphQLError, ResponsePath } from "graphql"
import type { Level } from "./column.ts"

/** A part of the response that is delivered whole: the initial result, a row's deferred fields or a streamed item. */
export class Payload {
  readonly path: ResponsePath | undefined
  readonly errors: Array<GraphQLError> = []
  /** The error whose null has reached this payload's root. */
  fatal: GraphQLError | undefined = undefined
  /** Whether nothing beneath the root is wanted any more. */
  isDropped = false
  /** Where the root stands, for a payload after the first, once its work has begun. */
  root: { readonly level: Level; readonly index: number } | undefined = undefined
  onSettled: () => void
  /** The places beneath the root that wait for a value. */
  private holds = 0

  constructor(path: ResponsePath | undefined, onSettled: () => void) {
    this.path = path
    this.onSettled = onSettled
  }

  hold(count: number): void {
    this.holds += count
  }

  release(count: number): void {
    if ((this.holds -= count) === 0) this.onSettled()
  }

  /** Releases a hold without calling back, and says whether it was the last. */
  releaseQuietly(): boolean {
    return --this.holds === 0
  }
}
