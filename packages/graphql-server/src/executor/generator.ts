/** Results that are made on demand. */
export interface Producer<A> {
  /** Undefined at the end. Never called while an earlier call is unanswered. */
  next(): Promise<A | undefined>
  /** Called once. It must end the work at hand, and resolves when that has ended. */
  stop(reason: unknown): Promise<void>
}

const done: IteratorReturnResult<void> = { value: undefined, done: true }

/** An async generator whose `return` and `throw` act at once, where a real one would wait for the pending `next`. */
class Results<A> implements AsyncGenerator<A, void, void> {
  private readonly producer: Producer<A>
  private readonly signal: AbortSignal | undefined
  private readonly onAbort = (): void => this.abort(this.signal!.reason)
  /** The calls to `next` that have no answer yet, oldest first. */
  private readonly waiting: Array<{ resolve(result: IteratorResult<A, void>): void; reject(reason: unknown): void }> =
    []
  private stopped: Promise<void> | undefined = undefined
  /** An abort that no call to `next` has reported yet. */
  private failure: { readonly reason: unknown } | undefined = undefined

  constructor(producer: Producer<A>, signal: AbortSignal | undefined) {
    this.producer = producer
    this.signal = signal
    if (signal?.aborted) this.onAbort()
    else signal?.addEventListener("abort", this.onAbort)
  }

  next(): Promise<IteratorResult<A, void>> {
    const failure = this.failure
    this.failure = undefined
    if (failure !== undefined) return Promise.reject(failure.reason)
    if (this.stopped !== undefined) return this.stopped.then(() => done)
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ resolve, reject }) === 1) this.produce()
    })
  }

  async return(): Promise<IteratorResult<A, void>> {
    await this.stop(undefined)
    return done
  }

  async throw(error: unknown): Promise<IteratorResult<A, void>> {
    await this.stop(error)
    throw error
  }

  abort(reason: unknown): void {
    if (this.stopped !== undefined) return
    const call = this.waiting.shift()
    if (call === undefined) this.failure = { reason }
    else call.reject(reason)
    this.stop(reason)
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop(undefined)
  }

  private produce(): void {
    this.producer.next().then(
      (value) => {
        if (this.stopped !== undefined) return
        if (value === undefined) return this.stop(undefined)
        this.waiting.shift()!.resolve({ value, done: false })
        if (this.waiting.length > 0) this.produce()
      },
      (error) => this.abort(error)
    )
  }

  private stop(reason: unknown): Promise<void> {
    this.signal?.removeEventListener("abort", this.onAbort)
    return (this.stopped ??= this.producer.stop(reason).then(() => {
      for (const call of this.waiting.splice(0)) call.resolve(done)
    }))
  }
}

export const generatorOf = <A>(
  producer: Producer<A>,
  signal: AbortSignal | undefined
): AsyncGenerator<A, void, void> & { abort(reason: unknown): void } => new Results(producer, signal)
