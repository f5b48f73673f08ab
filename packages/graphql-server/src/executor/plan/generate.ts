/**
 * The only place that generates code. It does what `Rows.buildOne` and `Field.write` do, but each selection gets
 * property accesses of its own, which the JavaScript engine can then specialise to the objects that it meets there.
 * Nothing from a request enters the code except names, and those only through `quote`.
 */
import { Effect } from "effect"
import type { Builtin } from "./builtins.ts"
import type { RowField, RowLayout, Rows } from "./rows.ts"

export interface RowCode {
  build(sources: ReadonlyArray<unknown>, rows: Rows): void
  /** Whether every value is an object that is not an Error, a Promise or an Effect. */
  arePlain(values: ReadonlyArray<unknown>): boolean
}

/** Beyond this many fields an object is a hash table anyway, and the function too large to optimise. */
const maxFields = 120

const quote = (name: string): string => JSON.stringify(name)

/** An assignment would meet what is inherited: to `__proto__`, it would set the prototype. */
const define = ({ responseName }: RowField, position: number): string =>
  responseName in Object.prototype
    ? `Object.defineProperty(this, ${quote(responseName)}, { value: a${position}, writable: true, enumerable: true, configurable: true })`
    : `this[${quote(responseName)}] = a${position}`

/**
 * Rows are plain objects, but from a constructor. V8 watches each object literal, and once a large response has
 * outlived a collection it would put all later rows in the old generation, at several times the cost.
 */
const rowConstructor = (fields: ReadonlyArray<RowField>): string =>
  `function Row(${fields.map((_, position) => `a${position}`).join(", ")}) { ${fields.map(define).join("; ")} }
    Row.prototype = Object.prototype`

/** The tests of `coerceUsual`, each up to the colon before its alternative. */
const usual: Record<Builtin, (v: string) => string> = {
  String: (v) => `typeof ${v} === "string" ? (text += ${v}.length, ${v})`,
  Boolean: (v) => `typeof ${v} === "boolean" ? ${v}`,
  Int: (v) => `typeof ${v} === "number" && (${v} | 0) === ${v} ? ${v}`,
  Float: (v) => `Number.isFinite(${v}) ? ${v}`,
  ID: (v) => `typeof ${v} === "string" ? (text += ${v}.length, ${v}) : Number.isInteger(${v}) ? "" + ${v}`
}

const initialValue = ({ access, parentType, shape }: RowField, position: number): string => {
  if (access === "typename") return quote(parentType.name)
  if (access !== "scalar") return "null"
  const v = `v${position}`
  const absent = shape.nonNull ? "" : `${v} === null || ${v} === undefined ? null : `
  return `${usual[shape.builtin!](v)} : ${absent}out.unusual(${position}, i, ${v})`
}

const read = ({ definition }: RowField, position: number): string =>
  `let v${position}; try { v${position} = source[${quote(definition.name)}] } catch (cause) { v${position} = out.thrown(cause) }`

const sourceOf = ({ fields }: RowLayout): string => {
  const each = (keep: (field: RowField) => boolean, line: (field: RowField, position: number) => string): string =>
    fields.flatMap((field, position) => (keep(field) ? [line(field, position)] : [])).join("\n")
  const isProperty = (field: RowField): boolean => field.access === "property"
  const isRead = (field: RowField): boolean => field.access === "scalar" || isProperty(field)
  return `"use strict"
    ${rowConstructor(fields)}
    ${each(
      (field) => field.access === "resolver" || isProperty(field),
      (field, position) => `fields[${position}].write = (rows, indexes, results) => {
        for (let i = 0; i < results.length; i++) rows[indexes === undefined ? i : indexes[i]][${quote(field.responseName)}] = results[i]
      }`
    )}
    return {
      build(sources, out) {
        const rows = out.rows
        let text = 0
        ${each(isProperty, (_, position) => `const column${position} = out.unfinished[${position}].values`)}
        for (let i = 0; i < sources.length; i++) {
          const source = sources[i]
          if (typeof source !== "object" || source === null) { out.buildOne(source, i); continue }
          ${each(isRead, read)}
          ${each(isProperty, (_, position) => `column${position}[i] = v${position}`)}
          rows[i] = new Row(${fields.map(initialValue).join(", ")})
        }
        out.text += text
      },
      arePlain(values) {
        try {
          for (let i = 0; i < values.length; i++) {
            const v = values[i]
            if (typeof v !== "object" || v === null || v instanceof Error || v.then !== undefined || ${quote(Effect.TypeId)} in v) return false
          }
          return true
        } catch { return false }
      }
    }`
}

let allowed = true
let serial = 0

/** Undefined where code generation is banned, as by a Content Security Policy, or would not pay. */
export const generate = (selection: RowLayout): RowCode | undefined => {
  if (!allowed || selection.fields.length > maxFields) return undefined
  try {
    // Functions with the same text share what the engine has learnt about them, so each text is made unique.
    return new Function("fields", `${sourceOf(selection)} // ${serial++}`)(selection.fields) as RowCode
  } catch (error) {
    if (error instanceof SyntaxError) throw error
    allowed = error instanceof RangeError
    return undefined
  }
}
