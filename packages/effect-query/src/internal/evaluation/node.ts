/**
 * Note [Two evaluators]
 *
 * A query is a tree of the nodes below, and it has two evaluators that must agree. A `Strand` steps through the
 * nodes with no fiber, going by `kind`. A fiber calls `asEffect`, where each node is the Effect combinator of the
 * same meaning; only a `Blocking` node needs the engine, and gets a strand of its own. A strand that meets an
 * Effect which needs a fiber turns its stack into Effects with `wrap` and carries on as one. Which do is told in
 * Note [Standing in for a fiber].
 */
import type * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import * as Exit from "effect/Exit"
import type * as Fiber from "effect/Fiber"
import type { QueryRun } from "../../QueryRun.ts"
import type { AnyCause } from "./causes.ts"
import type { Handler } from "./effectInternals.ts"
import type { Strand, StrandEnv } from "./strand.ts"
import type { Task } from "./task.ts"

/** The engine is untyped inside: the public modules carry the types. */
export type AnyEffect = Effect.Effect<unknown, unknown, unknown>
export type { AnyCause }
export type AnyExit = Exit.Exit<unknown, unknown>

export const TypeId = "~sycorax/Query"

/** How a fiber finds its task, and through it the run. */
export const CurrentTask = Context.Service<QueryRun, Task>("@sycorax/effect-query/QueryRun")

const taskOf = (fiber: Fiber.Fiber<unknown, unknown>): Task => {
  const task = Context.getOrUndefined(fiber.context, CurrentTask)
  if (task === undefined) throw new Error("A query was evaluated outside a run. Wrap it in Query.run.")
  return task
}

export abstract class Node extends Effectable.Class<unknown, unknown, unknown> {
  get [TypeId](): typeof TypeId {
    return TypeId
  }
  override [Symbol.iterator](): never {
    return new Yield(this) as never
  }
}

/** What `yield*` makes of a node: an iterator that is its own result, first the node and then the node's value. */
class Yield {
  value: unknown
  done = false
  private hasYielded = false
  constructor(node: Node) {
    this.value = node
  }
  next(value: unknown): this {
    if (this.hasYielded) {
      this.value = value
      this.done = true
    }
    this.hasYielded = true
    return this
  }
}

/** A node that may have to wait. `block` must see to it that the strand is resumed exactly once. */
export abstract class Blocking extends Node {
  abstract block(strand: Strand): void
  asEffect(): AnyEffect {
    return Effect.withFiber((fiber) => taskOf(fiber).await(this, fiber.context))
  }
}

/** Changes the run's state, as when it clears the cache, and so must wait for its turn. See Note [Pipelining]. */
export class Act extends Node {
  readonly kind = "Act"
  readonly change: (env: StrandEnv) => void
  constructor(change: (env: never) => void) {
    super()
    this.change = change as Act["change"]
  }
  asEffect(): AnyEffect {
    return Effect.withFiber((fiber) => {
      this.change(taskOf(fiber).envOf(this, fiber.context))
      return Exit.void
    })
  }
}

/** Builds its query when it is reached. */
class Suspend extends Node {
  readonly kind = "Suspend"
  readonly make: () => AnyEffect
  constructor(make: () => AnyEffect) {
    super()
    this.make = make
  }
  asEffect(): AnyEffect {
    return Effect.suspend(this.make)
  }
}

/** A generator function with its arguments, kept apart so that `Query.fn` makes no closure per call. */
export class Generate extends Node {
  readonly kind = "Generate"
  readonly body: (...args: ReadonlyArray<unknown>) => Iterator<AnyEffect>
  readonly self: unknown
  readonly args: Array<unknown>
  constructor(body: Generate["body"], self: unknown, args: Array<unknown>) {
    super()
    this.body = body
    this.self = self
    this.args = args
  }
  begin(): Generating {
    return new Generating(this.body.apply(this.self, this.args))
  }
  asEffect(): AnyEffect {
    return this.begin().wrap(Exit.void)
  }
}

/** A node that runs `self` first, and meanwhile stands on the stack as its own frame. */
abstract class Continuation extends Node {
  readonly self: AnyEffect
  constructor(self: AnyEffect) {
    super()
    this.self = self
  }
  abstract wrap(effect: AnyEffect): AnyEffect
  asEffect(): AnyEffect {
    return this.wrap(this.self)
  }
}

export class MapValue extends Continuation {
  readonly kind = "MapValue"
  readonly f: (value: unknown) => unknown
  constructor(self: AnyEffect, f: (value: never) => unknown) {
    super(self)
    this.f = f as MapValue["f"]
  }
  wrap(effect: AnyEffect): AnyEffect {
    return Effect.map(effect, this.f)
  }
}

export class FlatMap extends Continuation {
  readonly kind = "FlatMap"
  readonly f: (value: unknown) => AnyEffect
  constructor(self: AnyEffect, f: (value: never) => AnyEffect) {
    super(self)
    this.f = f as FlatMap["f"]
  }
  wrap(effect: AnyEffect): AnyEffect {
    return Effect.flatMap(effect, this.f)
  }
}

/** Handles both outcomes. It is `pure` if the handlers only ever return an `Exit`; see Note [Pipelining]. */
export class Fold extends Continuation {
  readonly kind = "Fold"
  readonly onFailure: (cause: AnyCause) => AnyEffect
  readonly onSuccess: (value: unknown) => AnyEffect
  readonly pure: boolean
  constructor(
    self: AnyEffect,
    onFailure: (cause: Cause.Cause<never>) => AnyEffect,
    onSuccess: (value: never) => AnyEffect,
    pure: boolean
  ) {
    super(self)
    this.onFailure = onFailure as Fold["onFailure"]
    this.onSuccess = onSuccess as Fold["onSuccess"]
    this.pure = pure
  }
  wrap(effect: AnyEffect): AnyEffect {
    return Effect.matchCauseEffect(effect, { onFailure: this.onFailure, onSuccess: this.onSuccess })
  }
}

export class OnExit extends Continuation {
  readonly kind = "OnExit"
  readonly finalizer: (exit: AnyExit) => AnyEffect
  constructor(self: AnyEffect, finalizer: (exit: Exit.Exit<never, never>) => AnyEffect) {
    super(self)
    this.finalizer = finalizer as OnExit["finalizer"]
  }
  wrap(effect: AnyEffect): AnyEffect {
    return Effect.onExit(effect, this.finalizer)
  }
}

/** The frame of a generator that has begun. */
export class Generating {
  readonly kind = "Generating"
  readonly iterator: Iterator<AnyEffect, unknown, unknown>
  constructor(iterator: Iterator<AnyEffect>) {
    this.iterator = iterator
  }
  wrap(effect: AnyEffect): AnyEffect {
    const advance = (value: unknown): AnyEffect => {
      const step = this.iterator.next(value)
      return step.done ? Exit.succeed(step.value) : Effect.flatMap(step.value, advance)
    }
    return Effect.flatMap(effect, advance)
  }
}

/** The frame of a finalizer that is running; it keeps the outcome that the finalizer follows. */
export class Finalizing {
  readonly kind = "Finalizing"
  readonly exit: AnyExit
  constructor(exit: AnyExit) {
    this.exit = exit
  }
  wrap(finalizer: AnyEffect): AnyEffect {
    return Effect.uninterruptible(Effect.onExit(this.exit, () => finalizer))
  }
}

/** The nodes that never wait. */
export type AnyNode = Act | Suspend | Generate | MapValue | FlatMap | Fold | OnExit
export type Frame = MapValue | FlatMap | Fold | OnExit | Generating | Finalizing | Handler

export const suspend = (make: () => AnyEffect): AnyEffect => new Suspend(make)
