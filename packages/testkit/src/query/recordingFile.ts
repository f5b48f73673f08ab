/// <reference types="node" />
/** The file of a recording. Its format is described in docs/guides/testing-queries.md, and every version must keep opening. */
import { Predicate, Result, Schema } from "effect"
import { randomUUID } from "node:crypto"
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs"
import { dirname } from "node:path"

const format = 1

const Reason = Schema.Union([Schema.Struct({ error: Schema.Json }), Schema.Struct({ defect: Schema.Json })])

const StoredAnswer = Schema.Union([
  Schema.Struct({ value: Schema.Json }),
  Schema.Struct({ missing: Schema.Literal(true) }),
  Schema.Struct({ failure: Schema.Array(Reason).check(Schema.isMinLength(1)) })
])

/** One answer to one key. */
export type StoredAnswer = typeof StoredAnswer.Type

const Entry = Schema.Struct({ key: Schema.Json, answers: Schema.Array(StoredAnswer).check(Schema.isMinLength(1)) })

const decodeFile = Schema.decodeUnknownResult(
  Schema.Struct({ sources: Schema.Record(Schema.String, Schema.Array(Entry)) })
)

/** The answers in the order of their calls, by the source's name and then by `keyText`. */
export type Tape = Map<string, Map<string, Array<StoredAnswer>>>

const byName = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number => (a < b ? -1 : 1)

/** The same text for equal keys, whatever the order of their fields. */
export const keyText = (key: Schema.Json): string =>
  JSON.stringify(key, (_, value: unknown) =>
    Predicate.isObject(value) ? Object.fromEntries(Object.entries(value).sort(byName)) : value
  )

/** The message of whatever was thrown, on one line: a reporter would take a Schema's "at" line for a stack frame. */
export const messageOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).replaceAll(/\n\s*/g, " ")

const readJson = (file: string): unknown => {
  try {
    return JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""))
  } catch (cause) {
    if (Predicate.hasProperty(cause, "code") && cause.code === "ENOENT")
      throw new Error(`The recording "${file}" does not exist. Make it with Recording.record.`, { cause })
    const fault = cause instanceof SyntaxError ? "is not JSON" : "cannot be read"
    throw new Error(`The recording "${file}" ${fault}: ${messageOf(cause)}`, { cause })
  }
}

/** Throws an error that names the file and what is wrong with it. */
export const readTape = (file: string): Tape => {
  const json = readJson(file)
  const version = Predicate.hasProperty(json, "format") ? json.format : undefined
  if (typeof version === "number" && version > format)
    throw new Error(
      `The recording "${file}" has format ${version}, and this testkit reads format ${format}. Upgrade @sycorax/testkit.`
    )
  if (version !== format) throw new Error(`The file "${file}" is not a recording: it lacks "format": ${format}.`)
  const decoded = decodeFile(json)
  if (Result.isFailure(decoded)) throw new Error(`The recording "${file}" is damaged: ${messageOf(decoded.failure)}`)
  return new Map(
    Object.entries(decoded.success.sources).map(([name, entries]) => [
      name,
      new Map(entries.map(({ key, answers }) => [keyText(key), [...answers]]))
    ])
  )
}

/** A replay repeats the last answer, so the file need not. */
const withoutRepeats = (answers: ReadonlyArray<StoredAnswer>): ReadonlyArray<StoredAnswer> => {
  const last = JSON.stringify(answers.at(-1))
  return answers.slice(0, answers.findLastIndex((answer) => JSON.stringify(answer) !== last) + 2)
}

/** Replaces the file in one step, so that no reader sees half of it. */
export const writeTape = (file: string, tape: Tape): void => {
  const sources = [...tape]
    .sort(byName)
    .map(([name, entries]) => [
      name,
      [...entries].sort(byName).map(([key, answers]) => ({ key: JSON.parse(key), answers: withoutRepeats(answers) }))
    ])
  const text = `${JSON.stringify({ format, sources: Object.fromEntries(sources) }, undefined, 2)}\n`
  const temporary = `${file}.${randomUUID()}.tmp`
  try {
    mkdirSync(dirname(file), { recursive: true })
    try {
      writeFileSync(temporary, text, { flush: true })
      renameSync(temporary, file)
    } finally {
      rmSync(temporary, { force: true })
    }
  } catch (cause) {
    throw new Error(`The recording "${file}" cannot be written: ${messageOf(cause)}`, { cause })
  }
}
