import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import * as Exit from "effect/Exit"
import type * as Fiber from "effect/Fiber"
import type { Ticket } from "../scheduling/patience.ts"
import { type AnyEffect, type AnyExit, Blocking, CurrentTask, Node } from "./node.ts"
import {
  type Blocker,
  Failed,
  interruption,
  type Parent,
  type State,
  Strand,
  type StrandEnv,
  Succeeded,
  toExit
} from "./strand.ts"

/** What a fiber that waits for the engine reports to its Supervisor. */
export const blockedOnRun = { _id: "QueryRun" } as const
const waitOptions = { blockedOn: blockedOnRun }

/**
 * A strand that has become a fiber, together with every fiber that it forks. It is busy unless one of them waits
 * for the engine; see Note [When a batch leaves].
 */
export class Task<Env extends StrandEnv = StrandEnv> implements Blocker {
  readonly env: Env
  readonly context: Context.Context<never>
  /** Undefined while a strand stands in for it, and once it has ended. */
  fiber: Fiber.Fiber<unknown, unknown> | undefined = undefined
  private strand: Strand | undefined = undefined
  private ticket: Ticket = 0
  private waits = 0
  private isAlive = false
  private isRebuilding = false
  /** After `forkEarly`, gives the fiber the Effect to go on with. */
  private proceed: ((effect: AnyEffect) => void) | undefined = undefined
  /** The environment last made for a fiber that had changed its context. */
  private changed: Env | undefined = undefined

  constructor(env: Env) {
    this.env = env
    this.context = Context.add(env.fiberContext(), CurrentTask, this)
  }

  /** Runs the effect and the rest of the strand on the task's fiber. */
  takeOver(strand: Strand, effect: AnyEffect): void {
    strand.blocker = this
    const fiber = this.fiber ?? this.fork(strand, effect)
    if (strand.interrupted) this.cancel()
    this.proceed?.(strand.handOver(effect))
    this.strand = strand
    fiber.addObserver(this.end.bind(this))
  }

  /** Effect's contexts and lists of observers may be old, and so keep the task long after; see Note [Young arrays]. */
  private end(exit: AnyExit): void {
    const strand = this.strand!
    this.strand = this.fiber = this.proceed = this.changed = undefined
    this.isAlive = false
    if (this.waits === 0) this.env.endBusy(this.ticket)
    if (exit._tag === "Success") strand.resume(Succeeded, exit.value)
    else strand.resume(Failed, exit.cause)
  }

  /** Starts the fiber in the middle of a step of the strand. It takes the stack, and waits for `takeOver`. */
  forkEarly(strand: Strand): Fiber.Fiber<unknown, unknown> {
    let rest: AnyEffect | undefined
    this.proceed = (effect) => (rest = effect)
    const gap = Effect.callback<unknown, unknown, unknown>((resume) => {
      if (rest === undefined) this.proceed = resume
      else resume(rest)
    })
    return this.fork(strand, gap)
  }

  private fork(strand: Strand, effect: AnyEffect): Fiber.Fiber<unknown, unknown> {
    this.isAlive = true
    if (this.waits === 0) this.ticket = this.env.beginBusy()
    const whole = strand.handOver(strand.owesFinalizers ? this.onceRebuilt(strand, effect) : effect)
    return (this.fiber = Effect.runForkWith(this.context)(whole as Effect.Effect<unknown, unknown>))
  }

  cancel(): void {
    if (!this.isRebuilding) this.fiber?.interruptUnsafe()
  }

  /**
   * A fiber may yield while it rebuilds a deep stack. An interruption must then wait until it has reached `effect`,
   * or it would lose the finalizers that are not yet in place.
   */
  private onceRebuilt(strand: Strand, effect: AnyEffect): AnyEffect {
    this.isRebuilding = true
    return Effect.suspend(() => {
      this.isRebuilding = false
      if (strand.interrupted) this.env.run.schedule({ step: () => this.cancel() })
      return effect
    })
  }

  envFor(context: Context.Context<never>): Env {
    if (context === this.context) return this.env
    if (context !== this.changed?.context) this.changed = this.env.with({ context })
    return this.changed
  }

  /** As `envFor`, for a node that a fiber has met. No strand here can evaluate one that another copy has made. */
  envOf(node: object, context: Context.Context<never>): Env {
    if (node instanceof Node) return this.envFor(context)
    throw new Error(
      "This query was made by another copy of @sycorax/effect-query than the one that runs it. " +
        'Install a single version of the package; "npm ls @sycorax/effect-query" lists the copies.'
    )
  }

  /** Suspends the calling fiber while a strand evaluates the node. */
  await(node: Blocking, context: Context.Context<never>): AnyEffect {
    const env = this.envOf(node, context)
    return Effect.callback<unknown, unknown>((resume) => {
      const wait = new FiberWait(this, resume, env, node)
      this.beginWait()
      wait.strand.start()
      return wait
    }, waitOptions)
  }

  beginWait(): void {
    if (this.waits++ === 0 && this.isAlive) this.env.endBusy(this.ticket)
  }

  endWait(): void {
    if (--this.waits === 0 && this.isAlive) this.ticket = this.env.beginBusy()
  }
}

/** A fiber's wait for a strand. As an Effect it is what the fiber runs if it is interrupted meanwhile. */
class FiberWait extends Effectable.Class<void> implements Parent {
  readonly strand: Strand
  private readonly task: Task
  private resume: ((exit: Exit.Exit<unknown, unknown>) => void) | undefined

  constructor(task: Task, resume: (exit: Exit.Exit<unknown, unknown>) => void, env: StrandEnv, node: Blocking) {
    super()
    this.strand = new Strand(env, this, 0, node)
    this.task = task
    this.resume = resume
  }

  childDone(_: Strand, failed: boolean, value: unknown): void {
    const resume = this.resume!
    this.resume = undefined
    this.task.endWait()
    resume(toExit(failed, value))
  }

  /** The fiber goes on once the strand's finalizers have run. */
  asEffect(): Effect.Effect<void> {
    return Effect.callback<void>((ended) => {
      if (this.resume === undefined) return ended(Exit.void)
      this.resume = (exit) => ended(defectsOf(exit))
      this.strand.interrupt()
    })
  }
}

/** What is left to report of interrupted work: the defects of its finalizers. */
export const defectsOf = (exit: Exit.Exit<unknown, unknown>): Exit.Exit<void> => {
  const defects = exit._tag === "Failure" ? exit.cause.reasons.filter(Cause.isDieReason) : []
  return defects.length === 0 ? Exit.void : Exit.failCause(Cause.fromReasons<never>(defects))
}

/** Waits for a Promise with no fiber, once. The wait is busy, as any I/O is; a rejection is a defect. */
export class AwaitPromise extends Blocking implements Blocker {
  private readonly promise: Promise<unknown>
  private strand: Strand | undefined = undefined
  private ticket: Ticket = 0
  private isSettled = false

  constructor(promise: PromiseLike<unknown>) {
    super()
    this.promise = Promise.resolve(promise)
    // At once, because an interruption may come before this node is evaluated, and a rejection must be handled.
    this.listen()
  }

  block(strand: Strand): void {
    this.strand = strand
    this.ticket = strand.env.beginBusy()
    strand.blocker = this
    if (this.isSettled) this.listen()
  }

  cancel(): void {
    this.resume(Failed, interruption)
  }

  override asEffect(): AnyEffect {
    return Effect.promise(() => this.promise)
  }

  private listen(): void {
    this.promise.then(
      (value) => this.settle(Succeeded, value),
      (defect) => this.settle(Failed, Cause.die(defect))
    )
  }

  private settle(state: State, value: unknown): void {
    this.isSettled = true
    this.strand?.env.run.enter(() => this.resume(state, value))
  }

  private resume(state: State, value: unknown): void {
    const strand = this.strand!
    this.strand = undefined
    strand.env.endBusy(this.ticket)
    strand.resume(state, value)
  }
}
