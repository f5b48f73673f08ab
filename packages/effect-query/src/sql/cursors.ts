/**
 * A cursor is base64url of the JSON `[format, check, ...values]`. Each value is the store's text of one sort value, or
 * null. The check is a hash of the table's name, the order and the values, so a cursor of another list, or one that was
 * damaged, never reaches the store. It is no signature. Clients keep cursors, so every format must stay readable.
 */
import * as Result from "effect/Result"
import * as Base64Url from "effect/encoding/Base64Url"
import { orderText, type Selection } from "./selection.ts"

export type SortValues = ReadonlyArray<string | null>

const format = 1

/** FNV-1a over UTF-16 code units. */
const hash = (text: string, start: number): number => {
  let state = start
  for (let i = 0; i < text.length; i++) state = Math.imul(state ^ text.charCodeAt(i), 0x01000193)
  return state >>> 0
}

export interface Cursors {
  readonly encode: (values: SortValues) => string
  readonly decode: (cursor: string) => SortValues | undefined
}

const parse = (cursor: string): unknown =>
  Result.getOrUndefined(Result.flatMap(Base64Url.decodeString(cursor), (json) => Result.try(() => JSON.parse(json))))

export const cursorsOf = ({ table, order = [] }: Selection): Cursors => {
  const start = hash(`${table.name}: ${orderText(order)}`, 0x811c9dc5)
  const encode = (values: SortValues): string => {
    const json = JSON.stringify(values)
    return Base64Url.encode(`[${format},${hash(json, start)},${json.slice(1)}`)
  }
  const fits = (value: unknown, index: number): boolean =>
    typeof value === "string" || (value === null && order[index].column.isNullable)
  return {
    encode,
    decode: (cursor) => {
      const parsed = typeof cursor === "string" ? parse(cursor) : undefined
      if (!Array.isArray(parsed) || parsed.length !== order.length + 2) return undefined
      const values = parsed.slice(2)
      return values.every(fits) && encode(values) === cursor ? values : undefined
    }
  }
}
