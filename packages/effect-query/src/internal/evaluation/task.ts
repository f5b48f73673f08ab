import { Cause, Context, Effect, Exit, type Fiber } from "effect"
import type { Ticket } from "../scheduling/patience.ts"
import { type AnyCause, type AnyEffect, Blocking, CurrentTask, Node } from "./node.ts"
import { type Blocker, Failed, interruption, type Parent, Strand, type StrandEnv, Succeeded, toExit } from "./strand.ts"

/** What a fiber that waits for the engine reports to its Supervisor. */
export const blockedOnRun = { _id: "QueryRun" } as const
const waitOptions = { blockedOn: blockedOnRun }

/**
 * A strand that has become a fiber, together with every fiber that it forks. It is busy unless one of them waits
 * for the engine; see Note [When a batch leaves].
 */
export class Task<Env extends StrandEnv = StrandEnv> implements Blocker {
  readonly env: Env
  private readonly context: Context.Context<never>
  private fiber: Fiber.Fiber<unknown, unknown> | undefined = undefined
  private ticket: Ticket
  private waits = 0
  private done = false
  private isRebuilding = false
  /** The environment last made for a fiber that had changed its context. */
  private changed: Env | undefined = undefined

  private constructor(env: Env) {
    this.env = env
    this.context = Context.add(env.fiberContext(), CurrentTask, this)
    this.ticket = env.beginBusy()
  }

  static fork(strand: Strand, effect: AnyEffect): void {
    const task = new Task(strand.env)
    strand.blocker = task
    const whole = strand.handOver(strand.owesFinalizers ? task.onceRebuilt(strand, effect) : effect)
    const fiber = (task.fiber = Effect.runForkWith(task.context)(whole as Effect.Effect<unknown, unknown>))
    if (strand.interrupted) task.cancel()
    fiber.addObserver((exit) => {
      task.done = true
      if (task.waits === 0) task.env.endBusy(task.ticket)
      if (exit._tag === "Success") strand.resume(Succeeded, exit.value)
      else strand.resume(Failed, exit.cause)
    })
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
      const wait = new FiberWait(this, resume)
      const strand = new Strand(env, wait, 0, node)
      this.beginWait()
      strand.start()
      return Effect.callback<void>((ended) => wait.abandon(strand, ended))
    }, waitOptions)
  }

  beginWait(): void {
    if (this.waits++ === 0 && !this.done) this.env.endBusy(this.ticket)
  }

  endWait(): void {
    if (--this.waits === 0 && !this.done) this.ticket = this.env.beginBusy()
  }
}

class FiberWait implements Parent {
  private readonly task: Task
  private resume: ((exit: Exit.Exit<unknown, unknown>) => void) | undefined

  constructor(task: Task, resume: (exit: Exit.Exit<unknown, unknown>) => void) {
    this.task = task
    this.resume = resume
  }

  childDone(_: Strand, failed: boolean, value: unknown): void {
    const resume = this.resume!
    this.resume = undefined
    this.task.endWait()
    resume(toExit(failed, value))
  }

  /** The fiber was interrupted: it goes on once the strand's finalizers have run. */
  abandon(strand: Strand, ended: (effect: Effect.Effect<void>) => void): void {
    if (this.resume === undefined) return ended(Exit.void)
    this.resume = (exit) => ended(defectsOf(exit))
    strand.interrupt()
  }
}

/** What is left to report of interrupted work: the defects of its finalizers. */
export const defectsOf = (exit: Exit.Exit<unknown, unknown>): Exit.Exit<void> => {
  const defects = exit._tag === "Failure" ? exit.cause.reasons.filter(Cause.isDieReason) : []
  return defects.length === 0 ? Exit.void : Exit.failCause(Cause.fromReasons<never>(defects))
}

/** Waits for a Promise with no fiber. The wait is busy, as any I/O is; a rejection is a defect. */
export class AwaitPromise extends Blocking {
  private readonly promise: Promise<unknown>

  constructor(promise: PromiseLike<unknown>) {
    super()
    this.promise = Promise.resolve(promise)
    // An interruption may come before this node is evaluated.
    this.promise.catch(() => {})
  }

  block(strand: Strand): void {
    const ticket = strand.env.beginBusy()
    const settle = (failed: boolean, value: unknown): void => {
      if (strand.blocker !== blocker) return
      strand.env.endBusy(ticket)
      strand.resume(failed ? Failed : Succeeded, value)
    }
    const blocker: Blocker = { cancel: () => settle(true, interruption) }
    this.promise.then(
      (value) => strand.env.run.enter(() => settle(false, value)),
      (defect) => strand.env.run.enter(() => settle(true, Cause.die(defect) satisfies AnyCause))
    )
    strand.blocker = blocker
  }

  override asEffect(): AnyEffect {
    return Effect.promise(() => this.promise)
  }
}
