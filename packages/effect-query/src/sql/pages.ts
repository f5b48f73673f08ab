/** The load of pages: one statement for all those of one shape, whatever their keys and cursors. */
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type { Slot } from "../internal/batching/source.ts"
import { cursorsOf, type SortValues } from "./cursors.ts"
import type { Values } from "./decoding.ts"
import { StoreText } from "./dialects.ts"
import { InvalidCursor } from "./errors.ts"
import { distribute } from "./loads.ts"
import type { Asked, Load, Reader } from "./reader.ts"
import type { PageShape } from "./statements.ts"

/** Which page to read: the `first` rows between the cursors, or the `last`. */
export type PageOptions = (
  | { readonly first: number; readonly last?: undefined }
  | { readonly last: number; readonly first?: undefined }
) & {
  readonly after?: string | undefined
  readonly before?: string | undefined
}

/** Some neighbouring rows of a list, in its order. */
export interface Page<out Row> {
  readonly rows: ReadonlyArray<Row>
  /** The cursor of each row. It holds the row's sort values, so it stays good when rows come and go. */
  readonly cursors: ReadonlyArray<string>
  /** Whether there are more rows between the cursors: later ones for `first`, and earlier ones for `last`. */
  readonly hasMore: boolean
}

/** The key of the source of pages. */
export interface PageRequest {
  readonly key: unknown
  readonly size: number
  readonly isBackward: boolean
  readonly after: string | null
  readonly before: string | null
}

export const requestOf = (key: unknown, options: PageOptions): PageRequest => {
  const { after = null, before = null } = options
  const [first, last] = [options.first ?? undefined, options.last ?? undefined]
  const size = first ?? last
  if ((first === undefined) === (last === undefined) || !Number.isSafeInteger(size) || size! < 0)
    throw new RangeError(
      `A page needs either "first" or "last", as a whole number from 0 up, but they are ${first} and ${last}.`
    )
  return { key: key ?? null, size: size!, isBackward: last !== undefined, after, before }
}

const empty: Page<never> = Object.freeze({ rows: Object.freeze([]), cursors: Object.freeze([]), hasMore: false })

const loadShape = (reader: Reader, shape: PageShape, all: ReadonlyArray<Asked>): Load => {
  const { encode } = cursorsOf(reader.selection)
  const firstText = reader.selection.table.columns.length + 1
  const answer = (asked: ReadonlyArray<Asked>, found: ReadonlyArray<Values>): Load => {
    const cursors = asked.map((): Array<string> => [])
    const withMore = new Set<number>()
    const kept: Array<Values> = []
    for (const values of found) {
      const position = Number(values[0])
      // The row after a page only shows that there is one, and is not decoded.
      if (cursors[position].length === shape.limit - 1) withMore.add(position)
      else {
        kept.push(values)
        cursors[position].push(encode(values.slice(firstText) as SortValues))
      }
    }
    const inOrder = <A>(items: ReadonlyArray<A>): ReadonlyArray<A> => (shape.isBackward ? items.toReversed() : items)
    return distribute(reader, asked, kept, ({ slot }, rows, position) =>
      slot.succeed({ rows: inOrder(rows), cursors: inOrder(cursors[position]), hasMore: withMore.has(position) })
    )
  }
  return reader.run(all, (tuples) => reader.statements.pages(tuples, shape), answer)
}

export const loadPages = (reader: Reader, slots: ReadonlyArray<Slot>): Load => {
  const { decode } = cursorsOf(reader.selection)
  const known = new Map<string, SortValues | undefined>()
  const valuesAt = (slot: Slot, argument: "after" | "before"): SortValues | undefined => {
    const cursor = (slot.key as PageRequest)[argument]
    if (cursor === null) return undefined
    if (!known.has(cursor)) known.set(cursor, decode(cursor))
    const values = known.get(cursor)
    if (values?.every((text) => text === null || reader.dialect.isText(text))) return values
    slot.fail(Cause.fail(new InvalidCursor({ table: reader.selection.table.name, argument })))
    return undefined
  }

  const shapes = new Map<string, readonly [PageShape, Array<Asked>]>()
  for (const slot of slots) {
    const { key, size, isBackward } = slot.key as PageRequest
    const bounds = [valuesAt(slot, "after"), valuesAt(slot, "before")]
    const tuple = slot.answered ? undefined : reader.tupleOf(slot, key, empty)
    if (tuple === undefined) continue
    if (isBackward) bounds.reverse()
    for (const text of bounds.flat()) if (typeof text === "string") tuple.push(new StoreText(text))
    const [from, to] = bounds.map((values) => values?.map((text) => text === null))
    const name = `${isBackward} ${size} ${from} ${to}`
    if (!shapes.has(name)) shapes.set(name, [{ isBackward, limit: size + 1, from, to }, []])
    shapes.get(name)![1].push({ slot, key, tuple })
  }
  return Effect.forEach(shapes.values(), ([shape, asked]) => loadShape(reader, shape, asked), { concurrency: 4 })
}
