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
import type { Batch } from "../batching/batch.ts"
import type { PipelinedItem } from "../batching/env.ts"
import type { AnyCause } from "../evaluation/node.ts"
import { type Blocker, Evaluate, Failed, type Outstanding, interruption, type Strand } from "../evaluation/strand.ts"
import { Group, merge } from "./group.ts"

class Item implements PipelinedItem, Blocker {
  readonly outstanding: Outstanding | undefined
  private readonly pipeline: Pipeline
  private readonly index: number
  /** The item of another pipeline that this pipeline is in, if it is not yet free there. */
  private readonly outer: Item | undefined

  constructor(
    pipeline: Pipeline,
    index: number,
    outstanding: Outstanding | undefined,
    outer: PipelinedItem | undefined
  ) {
    this.pipeline = pipeline
    this.index = index
    this.outer = outer instanceof Item ? outer.obstacle() : undefined
    this.outstanding = merge(outstanding, this.outer?.outstanding)
  }

  stageIn(batch: Batch | undefined): number | undefined {
    const outstanding = this.outstanding
    if (outstanding === undefined || this.obstacle() === undefined) return 0
    return batch !== undefined && outstanding.batch === batch ? outstanding.stage + 1 : undefined
  }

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

  /** The nearest item, from this one outwards, that still has an unfinished item before it. */
  private obstacle(): Item | undefined {
    let item: Item | undefined = this.outer
    if (this.pipeline.finishedUpTo < this.index) return this
    while (item !== undefined && item.pipeline.finishedUpTo >= item.index) item = item.outer
    return item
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
      this.startChild(
        this.env.with({ pipelinedItem: new Item(this, this.started, this.outstanding, this.env.pipelinedItem) })
      )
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
    if (this.finishedUpTo === this.started) this.outstanding = undefined
    for (const strand of this.held.splice(0)) if (strand.blocker instanceof Item) strand.resume(Evaluate, strand.value)
  }
}
