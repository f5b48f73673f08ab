type Results<A> = AsyncGenerator<A, void, void>

const done: IteratorReturnResult<void> = { value: undefined, done: true }

/**
 * Changes each result of a stream, after `first` if there is one. `onError` throws, or returns to end the stream.
 * It is no generator function, because the `return` of one would wait for the pending `next`.
 */
export const mapResults = <A, B>(
  source: Results<A>,
  change: (result: A) => B,
  onError: (error: unknown) => void,
  first?: B
): Results<B> => {
  const leave = (): Promise<IteratorResult<B, void>> => {
    first = undefined
    return source.return().then(() => done)
  }
  return {
    next: () => {
      const value = first
      first = undefined
      if (value !== undefined) return Promise.resolve({ value, done: false })
      return source.next().then(
        (step) => (step.done ? done : { value: change(step.value), done: false }),
        (error) => (onError(error), done)
      )
    },
    return: leave,
    throw: (error) => leave().then(() => Promise.reject(error)),
    [Symbol.asyncDispose]: async () => void (await leave()),
    [Symbol.asyncIterator]() {
      return this
    }
  }
}
