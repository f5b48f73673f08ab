/** Records what sources answer in a real run, and replays it with no backend. */
import { DataSource, Query, QueryCache, type QueryRun } from "@sycorax/effect-query"
import { Effect, Exit, type Types } from "effect"
import { fileURLToPath } from "node:url"
import { failTest } from "../internal/ledger.ts"
import { errorAt, type Site, siteOf } from "../internal/site.ts"
import { type Schemas, type SourceCodec, sourceCodec } from "./recordingCodec.ts"
import { messageOf, readTape, type StoredAnswer, type Tape, writeTape } from "./recordingFile.ts"

export type { Schemas }

const declared = Symbol("declared")

/** How one source is kept. `R` is what its loads need, and a replay does not. */
export interface Source<out R = never> {
  readonly name: string
  readonly [declared]: Schemas<unknown, unknown, unknown> | undefined
  readonly _R?: Types.Covariant<R>
}

/** Declares a source, with Schemas for what plain JSON cannot hold. A table knows its own. */
export const source = <K, A, E, R>(
  self: DataSource.DataSource<K, A, E, R>,
  schemas?: NoInfer<Schemas<K, A, E>>
): Source<R> => ({ name: self.name, [declared]: schemas })

/** Where a recording is, and how its sources are kept. */
export interface Options<Sources extends ReadonlyArray<Source<unknown>> = ReadonlyArray<Source<unknown>>> {
  readonly file: string | URL
  /** A source that is not here is kept as plain JSON. */
  readonly sources?: Sources | undefined
}

type Services<S> = S extends Source<infer R> ? R : never

/** What a recording and a replay have in common. A fault is kept to the end, since an interpreter would mask it. */
class Session {
  readonly file: string
  private readonly site: Site
  private readonly declared = new Map<string, Source[typeof declared]>()
  private readonly codecs = new Map<string, SourceCodec>()
  private fault: Error | undefined = undefined

  constructor(site: Site, { file, sources = [] }: Options) {
    this.site = site
    this.file = typeof file === "string" ? file : fileURLToPath(file)
    this.attempt(() => {
      for (const each of sources) {
        if (this.declared.has(each.name)) throw new Error(`Two sources of the recording are named "${each.name}".`)
        this.declared.set(each.name, each[declared])
      }
    })
  }

  /** How the source of a call is kept, and under what name. */
  codecOf({ source, describe }: DataSource.InterceptedCall): SourceCodec {
    const description = describe?.()
    const name = description === undefined ? source : `${source} ${description.variant}`
    return entryOf(this.codecs, name, () => sourceCodec(name, (description as never) ?? this.declared.get(source)))
  }

  attempt<A>(f: () => A): Exit.Exit<A> {
    try {
      return Exit.succeed(f())
    } catch (thrown) {
      const error = errorAt(this.site, "RecordingError", messageOf(thrown))
      this.fault ??= error
      return Exit.die(error)
    }
  }

  /** Fails the test with the first fault so far, and otherwise gives what `f` does. */
  step<A>(f: () => A): Effect.Effect<A> {
    return Effect.suspend(() => {
      const exit = this.fault === undefined ? this.attempt(f) : undefined
      return this.fault === undefined ? exit! : failTest(this.fault)
    })
  }

  run<A, E, R>(
    self: Effect.Effect<A, E, R>,
    handle: (call: DataSource.InterceptedCall) => Effect.Effect<unknown>,
    finish: () => void
  ): Effect.Effect<A, E, Exclude<R, QueryRun>> {
    const intercepted = withEmptyCache(Query.mapDataSources(self, DataSource.intercept(handle)))
    return Effect.flatMap(Effect.exit(intercepted), (exit) => Effect.andThen(this.step(finish), exit)) as never
  }
}

const entryOf = <K, V>(map: Map<K, V>, key: K, make: () => V): V => {
  if (!map.has(key)) map.set(key, make())
  return map.get(key)!
}

const withEmptyCache = <A, E, R>(self: Effect.Effect<A, E, R>): Effect.Effect<A, E, Exclude<R, QueryRun>> =>
  Query.flatMap(QueryCache.make, (cache) => Query.run(self, { cache })).pipe(Query.run) as never

/** The place of an answer. It is taken when the call leaves, so the order does not depend on the backend's speed. */
interface Place {
  answer?: StoredAnswer
}

type Places = Map<string, Map<string, Array<Place>>>

const toTape = (places: Places): Tape =>
  new Map(
    Array.from(places, ([name, keys]) => {
      const entries = Array.from(keys, ([key, list]) => [key, list.flatMap(({ answer }) => answer ?? [])] as const)
      return [name, new Map(entries.filter(([, answers]) => answers.length > 0))]
    })
  )

const overhear = (session: Session, places: Places, call: DataSource.InterceptedCall): Effect.Effect<void> => {
  const { name, key: keyText, encode } = session.codecOf(call)
  const known = entryOf(places, name, () => new Map<string, Array<Place>>())
  const open = new Map<string, Array<Place>>()
  session.attempt(() => {
    for (const text of call.keys.map(keyText)) {
      const place: Place = {}
      for (const map of [known, open]) entryOf(map, text, (): Array<Place> => []).push(place)
    }
  })
  const note = (key: unknown, answer: DataSource.Answer): void => {
    const text = keyText(key)
    const place = open.get(text)?.shift()
    if (place !== undefined) place.answer = encode(answer)
    // A primed key, which a replay will have to ask for.
    else if (!known.has(text)) known.set(text, [{ answer: encode(answer) }])
  }
  // What a load asks of other sources must not fill the run's cache, because a replay does not run loads.
  return withEmptyCache(call.proceed((key, answer) => void session.attempt(() => note(key, answer))))
}

/** Runs a query against its real sources, and writes their answers to the file, also if the query fails. */
export const record = <A, E, R>(
  self: Effect.Effect<A, E, R>,
  options: Options
): Effect.Effect<A, E, Exclude<R, QueryRun>> => {
  const site = siteOf(record)
  return Effect.suspend(() => {
    const session = new Session(site, options)
    const places: Places = new Map()
    return session.run(
      self,
      (call) => overhear(session, places, call),
      () => writeTape(session.file, toTape(places))
    )
  })
}

const nextAnswer = (session: Session, tape: Tape, codec: SourceCodec, key: unknown): DataSource.Answer => {
  const { name, key: keyText, decode } = codec
  const text = keyText(key)
  const answers = tape.get(name)?.get(text)
  if (answers === undefined)
    throw new Error(`The recording "${session.file}" has no answer of "${name}" for the key ${text}. Record it again.`)
  return decode(answers.length > 1 ? answers.shift()! : answers[0])
}

/**
 * Runs a query with every answer taken from the file. No source is called, so the services of the declared ones are
 * not required. A key that was not recorded fails the test.
 */
export const replay = <A, E, R, const Sources extends ReadonlyArray<Source<unknown>> = []>(
  self: Effect.Effect<A, E, R>,
  options: Options<Sources>
): Effect.Effect<A, E, Exclude<R, QueryRun | Services<Sources[number]>>> => {
  const site = siteOf(replay)
  return Effect.suspend(() => {
    const session = new Session(site, options)
    const answerFrom = (tape: Tape) => (call: DataSource.InterceptedCall) => {
      const codec = session.codecOf(call)
      call.keys.forEach((key, index) => {
        const found = session.attempt(() => nextAnswer(session, tape, codec, key))
        call.answer(index, Exit.isSuccess(found) ? found.value : Exit.failCause(found.cause))
      })
      return Exit.void
    }
    return Effect.flatMap(
      session.step(() => readTape(session.file)),
      (tape) => session.run(self, answerFrom(tape), () => {})
    )
    // No load runs, so none asks for its services.
  }) as never
}
