import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import { arrayOf } from "../collections/arrays.ts"
import type { Ticket } from "../scheduling/patience.ts"
import type { Job, Run } from "../scheduling/run.ts"
import { electDefects, withoutErrors } from "./causes.ts"
import { handle, handles, kindOf, underHandler } from "./effectInternals.ts"
import {
  type AnyCause,
  type AnyEffect,
  type AnyExit,
  type AnyNode,
  Blocking,
  Finalizing,
  type Frame,
  Node
} from "./node.ts"
import { StandIn } from "./standIn.ts"
import { Task } from "./task.ts"

/** What a strand's `value` is: an effect still to evaluate, a result, or a Cause. */
export const Evaluate = 0
export const Succeeded = 1
export const Failed = 2
export type State = typeof Evaluate | typeof Succeeded | typeof Failed

export const interruption: AnyCause = Cause.interrupt()

/** What a strand needs of its surroundings. All the strands of a run have the same kind, which is `Env`. */
export interface StrandEnv {
  readonly run: Run
  readonly context: Context.Context<never>
  readonly pipelinedItem: { holds(strand: Strand): boolean } | undefined
  /** See Note [Standing in for a fiber]. */
  readonly allowsStandIns: boolean
  with(changes: { readonly context: Context.Context<never> }): this
  fiberContext(): Context.Context<never>
  beginBusy(): Ticket
  endBusy(ticket: Ticket): void
}

/** Where some unanswered requests are: their batch (undefined if they are in several) and their latest stage. */
export interface Outstanding {
  readonly batch: { readonly unanswered: number } | undefined
  readonly stage: number
}

/** Whoever started a strand. */
export interface Parent {
  childDone(child: Strand, failed: boolean, value: unknown): void
  /** Offers to wait for the child's last node in its place. True if it does. See Note [Bare requests]. */
  takeLast?(child: Strand, node: Blocking): boolean
  /** See Note [Pipelining]. */
  childCommitted?(outstanding: Outstanding | undefined): void
}

/** Whatever a strand waits for. After `cancel` it must still resume the strand, once its own work has ended. */
export interface Blocker {
  cancel(strand: Strand): void
}

/** Strands start inside one another, which keeps keys in source order, until the JavaScript stack is this deep. */
const maxInlineDepth = 100
/** A strand that takes this many steps without waiting lets the event loop turn. */
const stepsBeforeYield = 1 << 20
/** One that stands in for a fiber becomes it much sooner, and then yields when its scheduler says. */
const stepsBeforeFiber = 1 << 11

/** One line of evaluation: what a fiber is to an Effect, at a fraction of the cost. See Note [Two evaluators]. */
export class Strand<Env extends StrandEnv = StrandEnv> implements Job {
  readonly env: Env
  readonly parent: Parent
  readonly index: number
  state: State = Evaluate
  value: unknown
  blocker: Blocker | undefined = undefined
  interrupted = false
  committed = false
  /** How many finalizers are running; while one is, interruption waits. */
  private masks = 0
  private standIn: StandIn | undefined = undefined
  /** The stack. Most strands never have two frames, so the top one stands apart and the array is made on demand. */
  private top: Frame | undefined = undefined
  private below: Array<Frame> | undefined = undefined

  constructor(env: Env, parent: Parent, index: number, effect: AnyEffect) {
    this.env = env
    this.parent = parent
    this.index = index
    this.value = effect
  }

  start(): void {
    const run = this.env.run
    if (run.depth >= maxInlineDepth) return run.schedule(this)
    run.depth++
    this.step()
    run.depth--
  }

  resume(state: State, value: unknown): void {
    this.blocker = undefined
    this.state = state
    this.value = value
    this.env.run.schedule(this)
  }

  interrupt(): void {
    if (this.interrupted) return
    this.interrupted = true
    if (this.masks === 0) this.blocker?.cancel(this)
  }

  /** As `interrupt`, for a chain of strands that has no bound. The strand takes no further step of its own meanwhile. */
  interruptThroughQueue(): void {
    if (this.interrupted) return
    this.interrupted = true
    const blocker = this.masks === 0 ? this.blocker : undefined
    if (blocker !== undefined) this.env.run.schedule({ step: () => this.blocker === blocker && blocker.cancel(this) })
  }

  /** Tells the parent if nothing but pure frames follow the present wait. See Note [Pipelining]. */
  commit(outstanding: Outstanding | undefined): void {
    if (this.committed || this.standIn !== undefined || (this.top !== undefined && !isPure(this.top))) return
    if (this.below !== undefined && !this.below.every(isPure)) return
    this.committed = true
    this.parent.childCommitted?.(outstanding)
  }

  get owesFinalizers(): boolean {
    return this.top !== undefined && (isFinalizer(this.top) || this.below?.some(isFinalizer) === true)
  }

  /** Empties the stack into Effects around the given one. */
  handOver(effect: AnyEffect): AnyEffect {
    while (this.top !== undefined) {
      const frame = this.pop()
      effect = frame.kind === undefined ? underHandler(frame, effect) : frame.wrap(effect)
    }
    this.masks = 0
    return effect
  }

  step(): void {
    if (this.env.run.isOverdue) return this.pause()
    if (this.standIn !== undefined && this.state === Failed && this.isStopping)
      this.value = this.standIn.interruptedIn(this.value as AnyCause)
    for (let steps = 0; ; steps++) {
      const { standIn } = this
      if (standIn !== undefined) {
        if (standIn.hasFiber) return this.fork(this.rest)
        if (this.state === Failed) this.value = standIn.completed(this.value as AnyCause, this.isStopping)
      }
      if (this.state !== Evaluate && this.top === undefined) break
      if (this.isStopping && this.state !== Failed) {
        this.set(Failed, interruption)
        continue
      }
      if (standIn !== undefined && steps >= stepsBeforeFiber) return this.fork(this.rest)
      if (steps >= stepsBeforeYield) return this.pause()
      try {
        if (this.state === Evaluate) {
          if (!this.evaluate(this.value as AnyEffect)) return
        } else if (standIn === undefined) this.unwind()
        else standIn.unwind()
      } catch (defect) {
        this.set(Failed, Cause.die(defect))
      }
    }
    this.parent.childDone(this, this.state === Failed, this.value)
  }

  private get isStopping(): boolean {
    return this.interrupted && this.masks === 0
  }

  /** The present value, as an Effect. */
  private get rest(): AnyEffect {
    return this.state === Evaluate ? (this.value as AnyEffect) : toExit(this.state === Failed, this.value)
  }

  /** Goes on as a fiber, which resumes the strand with its outcome. */
  private fork(effect: AnyEffect): void {
    const task = this.standIn?.task ?? new Task(this.env)
    this.standIn = undefined
    task.takeOver(this, effect)
  }

  /** Lets the event loop turn. The strand is busy meanwhile, so that it keeps its turn in a "batched" group. */
  private pause(): void {
    const ticket = this.env.beginBusy()
    this.env.run.yieldTo({
      step: () => {
        this.env.endBusy(ticket)
        this.step()
      }
    })
  }

  /** Takes one step into an effect. Returns false if the strand must now wait. */
  private evaluate(effect: AnyEffect): boolean {
    if (effect instanceof Blocking) {
      if (this.top !== undefined || this.parent.takeLast?.(this, effect) !== true) effect.block(this)
      return false
    }
    if (!(effect instanceof Node)) return this.evaluateForeign(effect)
    const node = effect as AnyNode
    switch (node.kind) {
      case "Suspend":
        if (this.standIn === undefined) this.value = (0, node.make)()
        else this.standIn.evaluate("Thunk", node.asEffect())
        return true
      case "Act":
        if (this.env.pipelinedItem?.holds(this)) return false
        node.change(this.env)
        this.set(Succeeded, undefined)
        return true
      case "Generate":
        this.push(node.begin())
        this.set(Succeeded, undefined)
        return true
      default:
        // A finalizer is an effect, and must not be owed by an item whose turn may never come.
        if (node.kind === "OnExit" && this.env.pipelinedItem?.holds(this)) return false
        this.push(node)
        this.value = node.self
        return true
    }
  }

  private evaluateForeign(effect: AnyEffect): boolean {
    const kind = kindOf(effect)
    if (kind === "Exit" || (kind === "Unknown" && Exit.isExit(effect))) {
      this.setExit(effect as AnyExit)
    } else if (kind === "Key" || (kind === "Unknown" && Context.isKey(effect))) {
      this.set(Succeeded, Context.getUnsafe(this.env.fiberContext(), effect as Context.Key<never, unknown>))
    } else if (this.env.pipelinedItem?.holds(this)) {
      return false
    } else if (kind !== "Unknown" && this.env.allowsStandIns) {
      ;(this.standIn ??= new StandIn(this)).evaluate(kind, effect)
    } else {
      this.fork(effect)
      return false
    }
    return true
  }

  /** Hands the present result to the top frame. */
  unwind(): void {
    const frame = this.pop()
    const failed = this.state === Failed
    const value = this.value
    switch (frame.kind) {
      case "MapValue":
        if (!failed) this.value = (0, frame.f)(value)
        return
      case "FlatMap":
        if (!failed) this.set(Evaluate, (0, frame.f)(value))
        return
      case "Generating": {
        if (failed) return
        const next = frame.iterator.next(value)
        if (!next.done) this.push(frame)
        return this.set(next.done ? Succeeded : Evaluate, next.value)
      }
      case "Fold":
        if (!failed) this.set(Evaluate, frame.onSuccess(value))
        else if (!this.isStopping) this.set(Evaluate, frame.onFailure(value as AnyCause))
        else if (this.standIn !== undefined) this.value = withoutErrors(value as AnyCause)
        return
      case undefined:
        if (!handles(frame, failed)) return
        if (failed && this.isStopping) this.value = withoutErrors(value as AnyCause)
        else this.set(Evaluate, handle(frame, failed, value))
        return
      case "OnExit": {
        const exit = toExit(failed, value)
        this.push(new Finalizing(exit))
        this.masks++
        return this.set(Evaluate, frame.finalizer(exit))
      }
      case "Finalizing":
        this.masks--
        if (!failed) this.setExit(frame.exit)
        else if (Exit.isFailure(frame.exit))
          this.value = electDefects(Cause.combine(frame.exit.cause, value as AnyCause))
    }
  }

  set(state: State, value: unknown): void {
    this.state = state
    this.value = value
  }

  private setExit(exit: AnyExit): void {
    if (exit._tag === "Success") this.set(Succeeded, exit.value)
    else this.set(Failed, exit.cause)
  }

  push(frame: Frame): void {
    if (this.top !== undefined) {
      if (this.below === undefined) this.below = arrayOf(this.top)
      else this.below.push(this.top)
    }
    this.top = frame
  }

  private pop(): Frame {
    const frame = this.top!
    this.top = this.below?.pop()
    return frame
  }
}

const isFinalizer = (frame: Frame): boolean => frame.kind === "OnExit" || frame.kind === "Finalizing"

const isPure = (frame: Frame): boolean => frame.kind === "MapValue" || (frame.kind === "Fold" && frame.pure)

export const toExit = (failed: boolean, value: unknown): AnyExit =>
  failed ? Exit.failCause(value as AnyCause) : Exit.succeed(value)
