import * as Arr from "effect/Array"
import type { Env } from "../batching/env.ts"
import { type AnyEffect, Blocking, MapValue } from "../evaluation/node.ts"
import type { Strand } from "../evaluation/strand.ts"
import { Group, type Work } from "./group.ts"
import { Pipeline } from "./pipeline.ts"
import { Rounds } from "./rounds.ts"

const groups = { concurrent: Group, batched: Rounds, pipelined: Pipeline }

interface Options {
  readonly strategy?: keyof typeof groups | undefined
  readonly concurrency?: number | "unbounded" | undefined
}

/** `all`, `forEach` and the zips. */
export class Fork extends Blocking {
  private readonly items: Iterable<unknown>
  private readonly toEffect: Work["toEffect"]
  private readonly options: Options | undefined

  constructor(items: Iterable<unknown>, toEffect: (item: never, index: number) => AnyEffect, options?: Options) {
    super()
    this.items = items
    this.toEffect = toEffect as Work["toEffect"]
    this.options = options
  }

  block(strand: Strand<Env>): void {
    const { strategy = "concurrent", concurrency = "unbounded" } = this.options ?? {}
    const limit = concurrency === "unbounded" ? Infinity : Math.floor(concurrency)
    if (!(limit >= 1))
      throw new RangeError(`The concurrency must be at least 1 or "unbounded", but it is ${concurrency}.`)
    if (!Object.hasOwn(groups, strategy)) {
      throw new RangeError(`The strategy must be "concurrent", "batched" or "pipelined", but it is "${strategy}".`)
    }
    // Rounds order effects, and effects wait for the earlier items of a pipeline; see Note [Pipelining].
    if (strategy === "batched" && strand.env.pipelinedItem?.holds(strand)) return
    const work = { items: Arr.fromIterable(this.items), toEffect: this.toEffect, limit }
    new groups[strategy](strand, strand.env, work).begin()
  }
}

export const itself = (effect: AnyEffect): AnyEffect => effect

/** A group of one, in other surroundings. */
class Region extends Blocking {
  private readonly body: AnyEffect
  private readonly change: (env: Env) => Env

  constructor(body: AnyEffect, change: (env: Env) => Env) {
    super()
    this.body = body
    this.change = change
  }

  block(strand: Strand<Env>): void {
    new Group(strand, this.change(strand.env), { items: [this.body], toEffect: () => this.body, limit: 1 }).begin()
  }
}

export const locally = (body: AnyEffect, change: (env: Env) => Env): AnyEffect =>
  new MapValue(new Region(body, change), (results: Array<unknown>) => results[0])
