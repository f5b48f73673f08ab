/**
 * Note [Waiting in vain]
 *
 * A task that is about to ask is worth waiting for. One that queues for a lock is not: it cannot move until the
 * holder's batch has left. From outside both are just busy, and any Promise may be a lock, so the run tells them apart
 * by what its waiting brings. A wait is *in vain* if it lasts all of `maxWait` and no task moves in its second half.
 *
 * - Tasks that were busy through a vain wait are *late*. Batches do not wait for them again, so a straggler is paid for
 *   once, and the holder of a lock makes any number of requests. A task that gets busy afterwards is waited for.
 * - When a late task comes back, others may be close behind, as after slow I/O. So the next batch does wait for them.
 * - If that is in vain too, late tasks come back only when batches leave: they are in a queue. Its next *turns*, the
 *   batches that a late task has come back for, wait only for as many of them as came back this time, which is how many
 *   the lock admits. Nor do they wait for the few tasks that join the queue at each turn.
 * - That is a guess, so it holds for 8 turns, and is then tried by a full wait. Each confirmation makes it hold 8 times
 *   as long. So n turns cost about log n waits, and a wrong guess splits few batches.
 *
 * All is forgotten when a wait is not in vain, or when a batch leaves with nothing busy. The exception is a short queue
 * that keeps emptying and forming again, as under a concurrency limit: it would be learned anew at each turn.
 */

/** Tells when a task became busy: it is the number of times that busy tasks had been declared late by then. */
export type Ticket = number

const trustFactor = 8
/** More busy tasks than this are likelier to be a level of a query than the joiners of a queue. */
const shortQueue = 16

/** What a run has seen of a queue. */
interface Queue {
  /** For how many turns the guess holds, and how many of them are left. */
  readonly turns: number
  turnsLeft: number
  /** How many late tasks come back at a turn. */
  admits: number
  /** Up to this many busy tasks that are not late are taken to have joined the queue. */
  joiners: number
}

/** Counts a run's busy tasks, and decides whether pending batches wait for them. */
export class Patience {
  private readonly maxWait: number
  private ticket: Ticket = 0
  private recent = 0
  private late = 0
  /** Work that a driver counts. It has no tickets, so it is never late. */
  private unseen = 0
  /** How many late tasks have come back since batches last left. */
  private returned = 0
  /** Whether any has since the last vain wait. */
  private anyReturned = false
  private queue: Queue | undefined = undefined
  /** How many times all the late tasks have come back, with no useful wait in between. */
  private timesEmptied = 0
  /** Whether the pending batches have met more busy tasks than a queue explains. They then wait for them all. */
  private metCrowd = false
  /** While batches wait, when the second half of `maxWait` begins. */
  private halfTime: number | undefined = undefined
  private movedInSecondHalf = false

  constructor(maxWait: number) {
    this.maxWait = maxWait
  }

  shouldWait(): boolean {
    if (this.maxWait === 0) return false
    const queue = this.queue?.turnsLeft === 0 ? undefined : this.queue
    if (this.recent + this.unseen > (this.metCrowd ? 0 : (queue?.joiners ?? 0))) {
      this.metCrowd ||= this.late === 0 || (this.returned === 0 && this.recent > shortQueue)
      return true
    }
    return this.late > 0 && this.returned > 0 && this.returned < (queue?.admits ?? Infinity)
  }

  beginBusy(): Ticket {
    this.recent++
    return this.ticket
  }

  endBusy(ticket: Ticket): void {
    if (ticket === this.ticket) {
      this.recent--
    } else {
      this.late--
      this.returned++
      this.anyReturned = true
    }
    this.noteMove()
  }

  addUnseen(change: 1 | -1): void {
    this.unseen += change
    if (change < 0) this.noteMove()
  }

  waitBegan(): void {
    this.halfTime = performance.now() + this.maxWait / 2
    this.movedInSecondHalf = false
  }

  waitEnded(): void {
    this.halfTime = undefined
    this.metCrowd = false
  }

  /** Batches leave because `shouldWait` is false. */
  leftInTime(): void {
    if (this.recent + this.late + this.unseen === 0) return this.leftWithNothingBusy()
    if (this.queue !== undefined && this.queue.turnsLeft > 0) {
      if (this.returned > 0) this.queue.turnsLeft--
      this.declareLate()
    }
    this.returned = 0
  }

  /** Batches leave because `maxWait` is over. */
  leftAtDeadline(): void {
    if (this.movedInSecondHalf) {
      this.timesEmptied = 0
      return this.forget()
    }
    if (this.anyReturned) this.measureQueue()
    this.declareLate()
    this.returned = 0
    this.anyReturned = false
  }

  private leftWithNothingBusy(): void {
    if (this.returned > 0) this.timesEmptied++
    if (this.timesEmptied < 2 || (this.queue?.joiners ?? 0) > shortQueue) return this.forget()
    if (this.queue !== undefined && this.queue.turnsLeft > 0 && this.returned > 0) this.queue.turnsLeft--
    this.returned = 0
  }

  private measureQueue(): void {
    const { queue, returned } = this
    // Twice as many as now, so that a number that varies or grows is not paid for at each turn.
    const joiners = 2 * (this.recent + this.unseen)
    if (queue === undefined || queue.turnsLeft === 0) {
      const turns = (queue?.turns ?? 1) * trustFactor
      this.queue = { turns, turnsLeft: turns, admits: returned, joiners }
    } else {
      queue.joiners = Math.max(queue.joiners, joiners)
      // The holders are out of step, so no number of them can be counted on.
      if (returned > 0 && returned < queue.admits) queue.admits = 1
    }
  }

  private noteMove(): void {
    if (this.halfTime !== undefined) this.movedInSecondHalf ||= performance.now() > this.halfTime
  }

  private declareLate(): void {
    this.late += this.recent
    this.recent = 0
    this.ticket++
  }

  private forget(): void {
    this.queue = undefined
    this.returned = 0
    this.anyReturned = false
  }
}
