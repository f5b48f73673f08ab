import * as Context from "effect/Context"
import * as Fiber from "effect/Fiber"
import * as Supervisor from "effect/Supervisor"
import { blockedOnRun } from "../evaluation/task.ts"
import type { Run } from "../scheduling/run.ts"

type AnyFiber = Fiber.Fiber<unknown, unknown>

/** Knows whether any fiber of a load can move without an answer from the run. See Note [Cycles]. */
export class Watch implements Supervisor.Supervisor {
  readonly independent = new Set<AnyFiber>()
  private readonly run: Run

  constructor(run: Run) {
    this.run = run
  }

  installIn(context: Context.Context<never>): Context.Context<never> {
    // An enclosing load's watch is left out: this load serves other callers too.
    const outer = Context.get(this.run.context, Supervisor.Supervisor)
    return Context.add(context, Supervisor.Supervisor, outer === undefined ? this : Supervisor.combine(outer, this))
  }

  onStart(fiber: AnyFiber): void {
    this.independent.add(fiber)
  }

  onUnblock(fiber: AnyFiber): void {
    this.independent.add(fiber)
  }

  onEnd(fiber: AnyFiber): void {
    this.independent.delete(fiber)
    if (this.run.suspects !== undefined) this.run.wake()
  }

  onBlock(fiber: AnyFiber, on: object | undefined): void {
    // Effect reports a wait for other fibers as the fiber, or as an array or a set of them.
    if (on === blockedOnRun || Fiber.isFiber(on) || Array.isArray(on) || on instanceof Set) this.onEnd(fiber)
  }
}
