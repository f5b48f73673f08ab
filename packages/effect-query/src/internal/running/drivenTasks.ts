import * as Cause from "effect/Cause"
import { BareRequests, isBare, type Requester } from "../batching/bareRequests.ts"
import type { Env } from "../batching/env.ts"
import { type Get, waitFor } from "../batching/request.ts"
import { arrayOfSize } from "../collections/arrays.ts"
import { type AnyCause, withStackFrame } from "../evaluation/causes.ts"
import type { AnyEffect } from "../evaluation/node.ts"
import { interruption, type Parent, Strand } from "../evaluation/strand.ts"

interface Listener {
  taskDone(index: number, failed: boolean, value: unknown): void
}

/** The numbered tasks that a driver has asked for. Each is a strand, or only a request; see Note [Bare requests]. */
export class DrivenTasks implements Parent, Requester {
  private readonly env: Env
  private readonly listener: Listener
  private readonly size: number
  private strands: Array<Strand | undefined> | undefined = undefined
  private requests: BareRequests | undefined = undefined

  constructor(env: Env, listener: Listener, size: number) {
    this.env = env
    this.listener = listener
    this.size = size
  }

  start(index: number, effect: AnyEffect): void {
    if (!isBare(effect, this.env)) return this.keep(new Strand(this.env, this, index, effect)).start()
    try {
      this.ask(index, effect, undefined)
    } catch (defect) {
      // Hashing a key may throw.
      this.refused(index, Cause.die(defect))
    }
  }

  interrupt(index: number): void {
    if (this.requests?.withdraw(index)) this.env.run.schedule({ step: () => this.refused(index, interruption) })
    else this.strands?.[index]?.interrupt()
  }

  takeLast(child: Strand<Env>, node: AnyEffect): boolean {
    if (!isBare(node, this.env)) return false
    this.ask(child.index, node, child)
    return true
  }

  childDone({ index }: Strand, failed: boolean, value: unknown): void {
    this.strands![index] = undefined
    this.listener.taskDone(index, failed, value)
  }

  answered(index: number, value: unknown): void {
    this.listener.taskDone(index, false, value)
  }

  refused(index: number, cause: AnyCause): void {
    this.listener.taskDone(index, true, withStackFrame(cause, this.env.context))
  }

  /** `strand` is the one that has come to the request, if any has. */
  private ask(index: number, request: Get, strand: Strand<Env> | undefined): void {
    const entry = (this.requests ??= new BareRequests(this.env, this, this.size)).ask(index, request)
    if (entry !== undefined)
      waitFor(entry, request.source, strand ?? this.keep(new Strand(this.env, this, index, request)))
    else if (strand !== undefined) this.strands![index] = undefined
  }

  private keep(strand: Strand<Env>): Strand<Env> {
    return ((this.strands ??= arrayOfSize(this.size))[strand.index] = strand)
  }
}
