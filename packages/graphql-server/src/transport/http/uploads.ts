/**
 * The GraphQL multipart request: the parts `operations` and `map`, and then the files. The body is read only when
 * someone waits for more of it, so a file passes through memory unless a later one is asked for first, or it has
 * several places in the map and one of them is behind.
 */
import { Effect, Predicate, Pull, type Scope, Semaphore, Stream } from "effect"
import { MultipartParser } from "effect/http"
import type { GraphQLError } from "graphql"
import { exceeded } from "../../interpreter/limits.ts"
import * as Upload from "../../Upload.ts"
import { badRequest } from "../endpoint.ts"
import type { TransportLimits } from "../options.ts"
import { parseJson } from "../parameters.ts"
import { refuseBody } from "./body.ts"
import type { HttpRequest } from "./exchange.ts"

/** A point between two chunks of a part. Chunks link forward only, so those that every reader has passed are freed. */
interface Position {
  next?: Link
}

interface Link extends Position {
  readonly chunk: Uint8Array
}

interface Part {
  readonly info: MultipartParser.PartInfo
  /** Kept until the last reader has begun. */
  start: Position | undefined
  isComplete: boolean
}

const fieldNames = ["operations", "map"]

/** The parts of a form, as far as they have been read. */
class Form {
  private readonly parts = new Map<string, Part>()
  /** For each part, how many readers have yet to begin. */
  private readonly expected = new Map<string, number>()
  private readonly parser: MultipartParser.Parser
  private readonly pull: Pull.Pull<ReadonlyArray<Uint8Array>, unknown>
  private readonly limits: TransportLimits
  private readonly reading = Semaphore.makeUnsafe(1)
  private error: GraphQLError | undefined = undefined
  private isRead = false
  private bytesGiven = 0

  constructor(contentType: string, pull: Form["pull"], limits: TransportLimits) {
    this.pull = pull
    this.limits = limits
    this.parser = MultipartParser.make({
      headers: { "content-type": contentType },
      // The parts have limits of their own. This one is for what lies between them.
      maxTotalSize: Math.min(
        3 * limits.maxBodyBytes + limits.maxUploads * limits.maxUploadBytes,
        Number.MAX_SAFE_INTEGER
      ),
      isFile: () => true,
      onField: () => {},
      onFile: (info) => this.begin(info),
      onError: ({ _tag }) => (this.error ??= badRequest(`The multipart body is malformed (${_tag}).`)),
      onDone: () => {}
    })
  }

  /** Adds a reader of a part. All of a part's readers must be added before one of them begins. */
  file(name: string): Effect.Effect<Upload.File, GraphQLError> {
    this.expected.set(name, (this.expected.get(name) ?? 0) + 1)
    let hasBegun = false
    return Effect.map(
      this.until(name, () => this.parts.get(name)),
      (part) => ({
        filename: part.info.filename ?? "",
        mediaType: part.info.contentType,
        content: Stream.suspend(() => {
          if (hasBegun) return Stream.fail(badRequest(`The file "${name}" can be read only once.`))
          hasBegun = true
          return this.content(name, part)
        })
      })
    )
  }

  json(name: string): Effect.Effect<unknown, GraphQLError> {
    const text = Stream.mkString(
      Stream.decodeText(Stream.unwrap(Effect.map(this.file(name), ({ content }) => content)))
    )
    return Effect.map(text, (found) => parseJson(found, `The part "${name}"`))
  }

  private content(name: string, part: Part): Stream.Stream<Uint8Array, GraphQLError> {
    let position = part.start!
    const others = this.expected.get(name)! - 1
    this.expected.set(name, others)
    if (others === 0) part.start = undefined
    const take = (): Array<Uint8Array> | undefined => {
      const chunks: Array<Uint8Array> = []
      for (; position.next !== undefined; position = position.next) chunks.push(position.next.chunk)
      return chunks.length > 0 || part.isComplete ? chunks : undefined
    }
    const next = Effect.tap(this.until(name, take), (chunks) =>
      fieldNames.includes(name) ? Effect.void : this.charge(chunks)
    )
    return Stream.flattenIterable(Stream.takeWhile(Stream.fromEffectRepeat(next), (chunks) => chunks.length > 0))
  }

  /** A file that is mapped many times gives resolvers no more bytes than separate files could. */
  private charge(chunks: ReadonlyArray<Uint8Array>): Effect.Effect<void, GraphQLError> {
    const limit = this.limits.maxUploads * this.limits.maxUploadBytes
    for (const chunk of chunks) this.bytesGiven += chunk.length
    if (this.bytesGiven <= limit) return Effect.void
    const message = `The files, counted once for each variable that reads them, are larger than ${limit} bytes`
    return Effect.fail(exceeded("maxUploads", message, 413))
  }

  private begin(info: MultipartParser.PartInfo): (chunk: Uint8Array | null) => void {
    const { maxUploads, maxUploadBytes, maxBodyBytes } = this.limits
    let end: Position = {}
    const part: Part = { info, start: end, isComplete: false }
    const isField = this.parts.size < fieldNames.length
    if (isField && info.name !== fieldNames[this.parts.size]) {
      this.error ??= badRequest('A multipart request must begin with the parts "operations" and "map".')
    } else if (this.parts.has(info.name)) this.error ??= badRequest(`Two parts have the name "${info.name}".`)
    else if (this.parts.size >= fieldNames.length + maxUploads) this.error ??= tooManyFiles(maxUploads)
    if (this.error === undefined) this.parts.set(info.name, part)
    const append = (link: Link): void => {
      end.next = link
      end = link
    }
    let size = 0
    return (chunk) => {
      if (this.error !== undefined) return
      if (chunk === null) part.isComplete = true
      else if ((size += chunk.length) <= (isField ? maxBodyBytes : maxUploadBytes)) append({ chunk })
      else if (isField) this.error = refuseBody("TooLarge", maxBodyBytes)
      else this.error = exceeded("maxUploadBytes", `A file is larger than the limit of ${maxUploadBytes} bytes`, 413)
    }
  }

  /** Reads on until `find` finds something. Readers take turns by the chunk. */
  private until<A>(name: string, find: () => A | undefined): Effect.Effect<A, GraphQLError> {
    const turn = Effect.suspend((): Effect.Effect<A | undefined, GraphQLError> => {
      const found = find()
      if (found !== undefined) return Effect.succeed(found)
      if (this.error !== undefined) return Effect.fail(this.error)
      if (this.isRead) return Effect.fail(badRequest(`The multipart body lacks the part "${name}".`))
      return Effect.as(this.read(), undefined)
    })
    return Effect.repeat(this.reading.withPermits(1)(turn), { until: Predicate.isNotUndefined }) as Effect.Effect<
      A,
      GraphQLError
    >
  }

  private read(): Effect.Effect<void> {
    return Pull.matchEffect(this.pull, {
      onSuccess: (chunks) => Effect.sync(() => chunks.forEach((chunk) => this.parser.write(chunk))),
      onFailure: () => Effect.sync(() => void (this.error ??= refuseBody("Unreadable", 0))),
      onDone: () =>
        Effect.sync(() => {
          this.isRead = true
          this.parser.end()
        })
    })
  }
}

const tooManyFiles = (limit: number): GraphQLError =>
  exceeded("maxUploads", `The request has more than ${limit} files`, 413)

/** A path must lead through the request's own properties to a null, so that none can reach a prototype. */
const place = (operations: unknown, path: unknown, file: Upload.Pending): void => {
  const keys = typeof path === "string" ? path.split(".") : []
  const own = (value: unknown, key: string): unknown =>
    Predicate.isObjectOrArray(value) && Object.hasOwn(value, key) ? (value as Record<string, unknown>)[key] : undefined
  const last = keys.pop() ?? ""
  const container = keys.reduce(own, operations)
  if (own(container, last) !== null || !keys.includes("variables")) {
    throw badRequest('Each path in "map" must lead to a null among the variables.')
  }
  Object.defineProperty(container, last, { value: file })
}

/** The operations of a multipart request, with an `Upload.Pending` wherever the map puts a file. */
export const readUploads = Effect.fnUntraced(function* (
  request: HttpRequest,
  limits: TransportLimits
): Effect.fn.Return<unknown, GraphQLError, Scope.Scope> {
  const form = new Form(request.headers["content-type"]!, yield* Stream.toPull(request.bytes()), limits)
  const operations = yield* form.json("operations")
  const map = yield* form.json("map")
  if (!Predicate.isObject(map) || !Object.values(map).every(Array.isArray)) {
    return yield* Effect.fail(badRequest('"map" must be an object with a list of paths for each file.'))
  }
  if (Object.keys(map).length > limits.maxUploads) return yield* Effect.fail(tooManyFiles(limits.maxUploads))
  for (const [name, paths] of Object.entries(map)) {
    if (fieldNames.includes(name)) return yield* Effect.fail(badRequest(`A file cannot have the name "${name}".`))
    for (const path of paths as ReadonlyArray<unknown>) place(operations, path, new Upload.Pending(form.file(name)))
  }
  return operations
})
