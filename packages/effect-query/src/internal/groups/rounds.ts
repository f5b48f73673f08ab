/**
 * Note [Rounds]
 *
 * In a "batched" group effects run in order and requests leave together. The items take
 * turns: a turn lasts until the item has nothing busy. When all have had theirs and all their requests are answered,
 * the next round begins. An answer that comes before its item's turn is held. One for an item whose turn is past, which
 * only `maxWait` brings about, is not: that item may have a lock which the present one is waiting for.
 *
 * To the item around it, a nested group is busy during a round and one request between rounds.
 */
import type { BatchedItem } from "../batching/env.ts"
import type { AnyCause } from "../evaluation/node.ts"
import { type Blocker, Failed, interruption, type State, type Strand } from "../evaluation/strand.ts"
import type { Job } from "../scheduling/run.ts"
import { Group } from "./group.ts"

class Item implements BatchedItem {
  readonly index: number
  busy = 0
  held: Array<Job> = []
  private readonly rounds: Rounds

  constructor(rounds: Rounds, index: number) {
    this.rounds = rounds
    this.index = index
  }

  addBusy(change: 1 | -1): void {
    this.busy += change
    if (this.busy === 0 && this.rounds.current === this) this.rounds.continueLater()
  }

  ask(): void {
    this.rounds.asked++
  }

  withdraw(): void {
    if (--this.rounds.asked === 0) this.rounds.wake()
  }

  deliver(strand: Strand, state: State, value: unknown): void {
    const held: Blocker = { cancel: () => strand.resume(Failed, interruption) }
    strand.blocker = held
    this.inTurn({ step: () => strand.blocker === held && strand.resume(state, value) })
  }

  inTurn(job: Job): void {
    if (this.rounds.admits(this)) job.step()
    else if (this.held.push(job) === 1) this.rounds.holding.push(this)
    this.withdraw()
  }
}

export class Rounds extends Group implements Job {
  current: Item | undefined = undefined
  /** Requests of all items that have no answer yet. */
  asked = 0
  /** The items that hold answers for the next round. */
  holding: Array<Item> = []
  /** The items that still have a turn in this round, last first. */
  private turns: Array<Item> = []
  private phase: "between rounds" | "waking" | "in a round" | "over" = "waking"
  private scheduled = false

  override begin(): void {
    this.beginRound()
    super.begin()
  }

  admits(item: Item): boolean {
    return this.causes !== undefined || this.phase === "over" || item.index <= (this.current?.index ?? -1)
  }

  wake(): void {
    if (this.phase !== "between rounds") return
    this.phase = "waking"
    const job: Job = { step: () => this.phase === "waking" && this.beginRound() }
    if (this.env.batchedItem === undefined) job.step()
    else this.env.batchedItem.inTurn(job)
  }

  continueLater(): void {
    if (this.scheduled) return
    this.scheduled = true
    this.env.run.scheduleLater(this)
  }

  /** Gives the next item its turn, if the present one has finished its own. */
  step(): void {
    this.scheduled = false
    if (this.phase !== "in a round" || (this.current !== undefined && this.current.busy > 0)) return
    if (this.turns.length === 0 && this.asked === 0)
      this.turns = this.holding.splice(0).sort((a, b) => b.index - a.index)
    this.current = this.turns.pop()
    if (this.current !== undefined) {
      for (const job of this.current.held.splice(0)) job.step()
    } else if (this.hasRoom() && this.causes === undefined) {
      this.current = new Item(this, this.started)
      this.startChild(this.env.with({ batchedItem: this.current }))
    } else {
      this.phase = "between rounds"
      this.env.batchedItem?.ask()
      this.env.batchedItem?.addBusy(-1)
      return
    }
    this.continueLater()
  }

  /** Children start in their turn. One that ends between rounds may have made room for another. */
  protected override startChildren(): void {
    if (this.hasRoom()) this.wake()
  }

  protected override childFailed(child: Strand, cause: AnyCause): void {
    super.childFailed(child, cause)
    this.releaseAll()
  }

  override cancel(): void {
    super.cancel()
    this.releaseAll()
  }

  protected override finish(): void {
    const item = this.env.batchedItem
    if (this.phase === "between rounds") item?.withdraw()
    else if (this.phase === "in a round") item?.addBusy(-1)
    this.phase = "over"
    super.finish()
  }

  private beginRound(): void {
    this.phase = "in a round"
    this.env.batchedItem?.addBusy(1)
    this.continueLater()
  }

  /** There will be no more turns, but a finalizer may be among those that wait for one. After the interruptions. */
  private releaseAll(): void {
    const items = [...this.turns.splice(0), ...this.holding.splice(0)]
    this.env.run.scheduleLater({
      step: () => items.forEach((item) => item.held.splice(0).forEach((job) => job.step()))
    })
  }
}
