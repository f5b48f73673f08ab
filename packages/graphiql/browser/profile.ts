/** Finds `extensions.profile` in the responses to the user's last request. */
import type { Transport, TransportResponse } from "@graphiql/toolkit"

export interface Batch {
  readonly source: string
  readonly size: number
  /** Only the first few. */
  readonly keys: ReadonlyArray<string>
  readonly labels: ReadonlyArray<string>
  readonly startMillis: number
  readonly durationMillis: number
  readonly status: "success" | "failure" | "interrupted" | "running"
}

export interface Profile {
  readonly durationMillis: number
  readonly batches: ReadonlyArray<Batch>
}

const isBatch = (value: Partial<Batch> | null): boolean =>
  [value?.source, value?.status].every((text) => typeof text === "string") &&
  [value?.size, value?.startMillis, value?.durationMillis].every(Number.isFinite) &&
  [value?.keys, value?.labels].every(Array.isArray)

// The endpoint may be any server, and `profile` may mean something else there.
const isProfile = (value: unknown): value is Profile => {
  const { durationMillis, batches }: Partial<Profile> = value ?? {}
  return Number.isFinite(durationMillis) && Array.isArray(batches) && batches.every(isBatch)
}

/** Reports `undefined` when a request leaves, then each profile that arrives for it. Introspection is passed over. */
export const watchProfiles = (
  send: Transport["send"],
  report: (profile: Profile | undefined) => void
): Transport["send"] => {
  let latest: unknown
  return (request) => {
    if (request.operationName === "IntrospectionQuery") return send(request)
    latest = request
    report(undefined)
    const inspect = (response: TransportResponse): TransportResponse => {
      const profiles = [response.body].flat().map((part) => part?.extensions?.profile)
      const profile = profiles.findLast(isProfile)
      if (profile !== undefined && latest === request) report(profile)
      return response
    }
    const result = send(request)
    return Symbol.asyncIterator in result ? tap(result, inspect) : result.then(inspect)
  }
}

// Not a generator, whose `return` would wait for the next event and so keep a stopped subscription open.
const tap = <A>(source: AsyncIterable<A>, inspect: (value: A) => void): AsyncIterable<A> => ({
  [Symbol.asyncIterator]() {
    const iterator = source[Symbol.asyncIterator]()
    return {
      async next() {
        const step = await iterator.next()
        if (!step.done) inspect(step.value)
        return step
      },
      return: async () => (await iterator.return?.()) ?? { done: true, value: undefined }
    }
  }
})
