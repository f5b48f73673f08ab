/**
 * Note [Standing in for a fiber]
 *
 * Most Effects that people write around a request only compute: `map`, `flatMap`, a generator, a service, recovery.
 * A strand steps through those itself. From the first of them on it *stands in* for the fiber that it would otherwise
 * have become, and nobody may be able to tell:
 *
 * - It never commits to a pipeline, and its Causes are those that a fiber would make.
 * - The context that it shows has the `Task` which its fiber will have, if it comes to one.
 * - It becomes that fiber at a primitive that it does not know, when a callback asks for the current fiber, and when
 *   it has computed for so long that the scheduler should have a say.
 */
import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as References from "effect/References"
import { type AnyCause, withStackFrame } from "./causes.ts"
import {
  asHandler,
  bodyOf,
  canStandInForFibers,
  firstInputOf,
  force,
  iteratorOf,
  type Kind,
  type LazyFiber,
  read,
  swapCurrent
} from "./effectInternals.ts"
import { type AnyEffect, Generating } from "./node.ts"
import { Evaluate, interruption, type Strand, Succeeded } from "./strand.ts"
import { Task } from "./task.ts"

/** Whether strands may stand in under these services. A tracer with a `context` must wrap each step of a real fiber. */
export const allowsStandIns = (context: Context.Context<never>): boolean =>
  Context.getOrUndefined(context, References.Tracer)?.context === undefined && canStandInForFibers()

export class StandIn implements LazyFiber {
  private readonly strand: Strand
  private ownTask: Task | undefined = undefined

  constructor(strand: Strand) {
    this.strand = strand
  }

  get task(): Task {
    return (this.ownTask ??= new Task(this.strand.env))
  }

  /** Whether the last step has asked for the current fiber, which now waits for the outcome of that step. */
  get hasFiber(): boolean {
    return this.ownTask?.fiber !== undefined
  }

  becomeFiber(): unknown {
    return this.task.fiber ?? this.task.forkEarly(this.strand)
  }

  /** Takes one step into a known primitive. */
  evaluate(kind: Kind, effect: AnyEffect): void {
    const { strand } = this
    if (kind === "Handler") {
      strand.push(asHandler(effect))
      strand.set(Evaluate, bodyOf(effect))
    } else if (kind === "Iterator") {
      strand.push(new Generating(iteratorOf(effect)))
      strand.set(Succeeded, firstInputOf(effect))
    } else {
      const outer = swapCurrent(this)
      try {
        if (kind === "Thunk") strand.value = force(effect)
        else strand.value = read(effect, kind === "ServiceReader" ? strand.env.fiberContext() : this.task.context)
      } finally {
        swapCurrent(outer)
      }
    }
  }

  unwind(): void {
    const outer = swapCurrent(this)
    try {
      this.strand.unwind()
    } finally {
      swapCurrent(outer)
    }
  }

  /** A fiber that is interrupted in a wait keeps only the defects of what it waited for. */
  interruptedIn(cause: AnyCause): AnyCause {
    return Cause.fromReasons([...interruption.reasons, ...cause.reasons.filter(Cause.isDieReason)])
  }

  /** A fiber adds its interruption to a failure, and the stack frame that it is in. */
  completed(cause: AnyCause, isInterrupted: boolean): AnyCause {
    if (isInterrupted && !Cause.hasInterrupts(cause))
      cause = Cause.fromReasons([...cause.reasons, ...interruption.reasons])
    return withStackFrame(cause, this.strand.env.context)
  }
}
