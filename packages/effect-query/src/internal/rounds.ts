/**
 * Note [Rounds]
 *
 * In a "batched" group effects run in order and requests leave together. Each item has a lane, and the lanes take
 * turns: a turn lasts until the lane has nothing busy. When all have had theirs and all their requests are answered,
 * the next round begins. An answer that comes before its lane's turn is held. One for a lane whose turn is past, which
 * only `maxWait` brings about, is not: that lane may have a lock which the present one is waiting for.
 *
 * To the lane around it, a nested group is busy during a round and one request between rounds.
 */
import { Group } from "./group.ts"
import type { AnyCause } from "./node.ts"
import type { Job } from "./run.ts"
import { type Blocker, Failed, interruption, type State, type Strand } from "./strand.ts"

export class Lane {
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

  /** Takes the answer to one `ask`. */
  inTurn(job: Job): void {
    if (this.rounds.admits(this)) job.step()
    else if (this.held.push(job) === 1) this.rounds.answered.push(this)
    this.withdraw()
  }
}

export class Rounds extends Group implements Job {
  current: Lane | undefined = undefined
  /** Requests of all lanes that have no answer yet. */
  asked = 0
  /** The lanes that hold answers for the next round. */
  answered: Array<Lane> = []
  /** The lanes that still have a turn in this round, last first. */
  private turns: Array<Lane> = []
  private phase: "between rounds" | "waking" | "in a round" | "over" = "waking"
  private scheduled = false

  override begin(): void {
    this.beginRound()
    super.begin()
  }

  admits(lane: Lane): boolean {
    return this.causes !== undefined || this.phase === "over" || lane.index <= (this.current?.index ?? -1)
  }

  wake(): void {
    if (this.phase !== "between rounds") return
    this.phase = "waking"
    const job: Job = { step: () => this.phase === "waking" && this.beginRound() }
    if (this.env.lane === undefined) job.step()
    else this.env.lane.inTurn(job)
  }

  continueLater(): void {
    if (this.scheduled) return
    this.scheduled = true
    this.env.run.scheduleLater(this)
  }

  /** Gives the next lane its turn, if the present one has finished its own. */
  step(): void {
    this.scheduled = false
    if (this.phase !== "in a round" || (this.current !== undefined && this.current.busy > 0)) return
    if (this.turns.length === 0 && this.asked === 0)
      this.turns = this.answered.splice(0).sort((a, b) => b.index - a.index)
    this.current = this.turns.pop()
    if (this.current !== undefined) {
      for (const job of this.current.held.splice(0)) job.step()
    } else if (this.hasRoom() && this.causes === undefined) {
      this.current = new Lane(this, this.started)
      this.startChild(this.env.with({ lane: this.current }))
    } else {
      this.phase = "between rounds"
      this.env.lane?.ask()
      this.env.lane?.addBusy(-1)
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
    const lane = this.env.lane
    if (this.phase === "between rounds") lane?.withdraw()
    else if (this.phase === "in a round") lane?.addBusy(-1)
    this.phase = "over"
    super.finish()
  }

  private beginRound(): void {
    this.phase = "in a round"
    this.env.lane?.addBusy(1)
    this.continueLater()
  }

  /** There will be no more turns, but a finalizer may be among those that wait for one. After the interruptions. */
  private releaseAll(): void {
    const lanes = [...this.turns.splice(0), ...this.answered.splice(0)]
    this.env.run.scheduleLater({
      step: () => lanes.forEach((lane) => lane.held.splice(0).forEach((job) => job.step()))
    })
  }
}
