/**
 * The GraphQL multipart request: the parts `operations` and `map`, and then the files. The body is read only when
 * someone waits for more of it, so a file passes through memory unless a later one is asked for first.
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

interface Part {
  readonly info: MultipartParser.PartInfo
  readonly chunks: Array<Uint8Array>
  isComplete: boolean
  isTaken: boolean
}

const fieldNames = ["operations", "map"]

/** The parts of a form, as far as they have been read. */
class Form {
  private readonly parts = new Map<string, Part>()
  private readonly parser: MultipartParser.Parser
  private readonly pull: Pull.Pull<ReadonlyArray<Uint8Array>, unknown>
  private readonly limits: TransportLimits
  private readonly reading = Semaphore.makeUnsafe(1)
  private error: GraphQLError | undefined = undefined
  private isRead = false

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

  file(name: string): Effect.Effect<Upload.File, GraphQLError> {
    return Effect.map(
      this.until(name, () => this.parts.get(name)),
      (part) => ({
        filename: part.info.filename ?? "",
        mediaType: part.info.contentType,
        content: Stream.suspend(() => {
          if (part.isTaken) return Stream.fail(badRequest(`The file "${name}" can be read only once.`))
          part.isTaken = true
          const next = this.until(name, () =>
            part.chunks.length > 0 || part.isComplete ? part.chunks.splice(0) : undefined
          )
          return Stream.flattenIterable(Stream.takeWhile(Stream.fromEffectRepeat(next), (chunks) => chunks.length > 0))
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

  private begin(info: MultipartParser.PartInfo): (chunk: Uint8Array | null) => void {
    const { maxUploads, maxUploadBytes, maxBodyBytes } = this.limits
    const part: Part = { info, chunks: [], isComplete: false, isTaken: false }
    const isField = this.parts.size < fieldNames.length
    if (isField && info.name !== fieldNames[this.parts.size]) {
      this.error ??= badRequest('A multipart request must begin with the parts "operations" and "map".')
    } else if (this.parts.has(info.name)) this.error ??= badRequest(`Two parts have the name "${info.name}".`)
    else if (this.parts.size >= fieldNames.length + maxUploads) this.error ??= tooManyFiles(maxUploads)
    if (this.error === undefined) this.parts.set(info.name, part)
    let size = 0
    return (chunk) => {
      if (this.error !== undefined) return
      if (chunk === null) part.isComplete = true
      else if ((size += chunk.length) <= (isField ? maxBodyBytes : maxUploadBytes)) part.chunks.push(chunk)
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
    const file = new Upload.Pending(form.file(name))
    for (const path of paths as ReadonlyArray<unknown>) place(operations, path, file)
  }
  return operations
})
