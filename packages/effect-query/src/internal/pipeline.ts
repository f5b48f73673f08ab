/**
 * Note [Pipelining]
 *
 * The items of a pipelined group take effect in order, but an item need not wait for the one before it to finish. It
 * is enough that the one before has *committed*: it has made its last request, and only pure frames remain, so
 * nothing that it still does can be observed. That is why `flatMap` never pipelines.
 *
 * An item that starts early may put a request into the batch that holds all the earlier requests, as a later stage.
 * For anything else, such as a request to another source or a foreign Effect, it is held until the earlier items are
 * done.
 */
import type { Batch } from "./batch.ts"
import { Group, merge } from "./group.ts"
import type { AnyCause } from "./node.ts"
import { type Blocker, Evaluate, Failed, interruption, type Strand } from "./strand.ts"

/** Where some outstanding requests are: their batch (undefined if they are in several) and their latest stage. */
export interface Frontier {
  readonly batch: Batch | undefined
  readonly stage: number
}

/** What one item of a pipeline comes after. */
export class After implements Blocker {
  readonly frontier: Frontier | undefined
  private readonly pipeline: Pipeline
  private readonly index: number
  /** The place of the pipeline itself, if it is an item of another and is not yet free there. */
  private readonly outer: After | undefined

  constructor(pipeline: Pipeline, index: number, frontier: Frontier | undefined, outer: After | undefined) {
    this.pipeline = pipeline
    this.index = index
    this.outer = outer?.obstacle()
    this.frontier = merge(frontier, this.outer?.frontier)
  }

  /** The stage that a new request would have in the given open batch; undefined if it cannot go there. */
  stageIn(batch: Batch | undefined): number | undefined {
    const frontier = this.frontier
    if (frontier === undefined || this.obstacle() === undefined) return 0
    return batch !== undefined && frontier.batch === batch ? frontier.stage + 1 : undefined
  }

  /** Holds the strand until the earlier items are done, when it evaluates its value again. False if they are. */
  holds(strand: Strand): boolean {
    const obstacle = this.obstacle()
    if (obstacle === undefined) return false
    strand.blocker = obstacle
    obstacle.pipeline.held.push(strand)
    return true
  }

  cancel(strand: Strand): void {
    strand.resume(Failed, interruption)
  }

  /** The nearest place, from this one outwards, that still has an unfinished item before it. */
  private obstacle(): After | undefined {
    let place: After | undefined = this.outer
    if (this.pipeline.finishedUpTo < this.index) return this
    while (place !== undefined && place.pipeline.finishedUpTo >= place.index) place = place.outer
    return place
  }
}

export class Pipeline extends Group {
  /** All items before this index have succeeded. */
  finishedUpTo = 0
  held: Array<Strand> = []
  private failedAt = Infinity

  protected override startChildren(): void {
    while (this.hasRoom() && this.uncommitted === 0 && this.causes === undefined) {
      this.release()
      this.startChild(this.env.with({ after: new After(this, this.started, this.frontier, this.env.after) }))
    }
    this.release()
  }

  /** As in sequence, the earliest failure is the result: earlier items finish, and later ones are interrupted. */
  protected override childFailed(child: Strand, cause: AnyCause): void {
    if (child.index < this.failedAt) {
      this.failedAt = child.index
      this.causes = [cause]
      this.env.run.schedule({ step: () => this.interruptFrom(child.index + 1) })
    } else if (child.interrupted && cause.reasons.some((reason) => reason._tag === "Die")) {
      this.causes!.push(cause)
    }
  }

  private release(): void {
    const before = this.finishedUpTo
    const end = this.causes === undefined ? this.started : Math.min(this.started, this.failedAt)
    while (this.finishedUpTo < end && this.children[this.finishedUpTo] === undefined) this.finishedUpTo++
    if (this.finishedUpTo === before) return
    if (this.finishedUpTo === this.started) this.frontier = undefined
    for (const strand of this.held.splice(0)) if (strand.blocker instanceof After) strand.resume(Evaluate, strand.value)
  }
}
