/** Turns a source's keys and answers into JSON and back, and refuses whatever would not come back whole. */
import type { DataSource } from "@sycorax/effect-query"
import { Cause, Exit, Option, Schema } from "effect"
import { areEqual, segment } from "../assertions/equality.ts"
import { show } from "../internal/site.ts"
import { keyText, messageOf, type StoredAnswer } from "./recordingFile.ts"

/** The Schemas of a source. Each is needed only for what is not plain JSON. */
export interface Schemas<K, A, E> {
  readonly key?: Schema.Codec<K, unknown> | undefined
  readonly value?: Schema.Codec<A, unknown> | undefined
  readonly error?: Schema.Codec<E, unknown> | undefined
}

/** Each function throws an error that names the source. */
export interface SourceCodec {
  readonly name: string
  readonly key: (key: unknown) => string
  readonly encode: (answer: DataSource.Answer) => StoredAnswer
  readonly decode: (stored: StoredAnswer) => DataSource.Answer
}

const assertJson = (value: unknown, path: string, parents: ReadonlyArray<unknown> = []): void => {
  if (value === null || typeof value === "string" || typeof value === "boolean") return
  if (Number.isFinite(value) && !Object.is(value, -0)) return
  if (parents.includes(value)) throw new Error(`${path} contains itself`)
  const isRecord = typeof value === "object" && [null, Object.prototype].includes(Object.getPrototypeOf(value))
  if (!isRecord && !Array.isArray(value)) throw new Error(`${path} is ${show(value)}, which JSON cannot hold`)
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value as object))
    assertJson(item, path + segment(String(key)), [...parents, value])
}

interface Part {
  readonly encode: (value: unknown) => Schema.Json
  readonly decode: (json: Schema.Json) => unknown
}

const partOf = (source: string, part: "key" | "value" | "error", schema?: Schema.Codec<unknown, unknown>): Part => {
  const codec = schema && Schema.toCodecJson(schema)
  const write = codec && Schema.encodeUnknownSync(codec)
  const read = codec ? Schema.decodeUnknownSync(codec) : structuredClone
  return {
    encode: (value) => {
      try {
        if (write === undefined) assertJson(value, part)
        // A copy, because the caller may change the value before the file is written.
        const json: Schema.Json = JSON.parse(JSON.stringify(write ? write(value) : value))
        // A key is never read back.
        if (write !== undefined && part !== "key" && !areEqual(read(json), value))
          throw new Error(`${show(value)} would come back as ${show(read(json))}`)
        return json
      } catch (cause) {
        const advice = `Give Recording.source a "${part}" Schema that holds all of it.`
        throw new Error(`The ${part} of "${source}" cannot be recorded: ${messageOf(cause)}. ${advice}`, { cause })
      }
    },
    decode: (json) => {
      try {
        return read(json)
      } catch (cause) {
        const fault = `The recorded ${part} of "${source}" does not fit its Schema: ${messageOf(cause)}`
        throw new Error(`${fault}. Record it again.`, { cause })
      }
    }
  }
}

const Defect = Schema.toCodecJson(Schema.Defect())

/** The codec of the source with this name. */
export const sourceCodec = (source: string, schemas: Schemas<unknown, unknown, unknown> = {}): SourceCodec => {
  const [key, value, error] = (["key", "value", "error"] as const).map((part) => partOf(source, part, schemas[part]))
  return {
    name: source,
    key: (input) => keyText(key.encode(input)),
    encode: (answer) => {
      if (Exit.isSuccess(answer))
        return Option.isSome(answer.value) ? { value: value.encode(answer.value.value) } : { missing: true }
      const failure = answer.cause.reasons
        .filter((reason) => Cause.isFailReason(reason) || Cause.isDieReason(reason))
        .map((reason) =>
          Cause.isFailReason(reason)
            ? { error: error.encode(reason.error) }
            : { defect: Schema.encodeSync(Defect)(reason.defect) }
        )
      return { failure }
    },
    decode: (stored) => {
      if ("value" in stored) return Exit.succeed(Option.some(value.decode(stored.value)))
      if ("missing" in stored) return Exit.succeed(Option.none())
      const reasons = stored.failure.map((reason) =>
        "error" in reason
          ? Cause.makeFailReason(error.decode(reason.error))
          : Cause.makeDieReason(Schema.decodeSync(Defect)(reason.defect))
      )
      return Exit.failCause(Cause.fromReasons(reasons))
    }
  }
}
