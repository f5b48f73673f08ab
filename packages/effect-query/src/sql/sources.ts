/** Makes the sources of a selection, and finds the selection of a source again. */
import * as Formatter from "effect/Formatter"
import * as Schema from "effect/Schema"
import * as SqlError from "effect/sql/SqlError"
import type { DataSource } from "../dataSource/core.ts"
import { type Family, type Slot, slotsOf } from "../internal/batching/source.ts"
import { Trie } from "../internal/collections/trie.ts"
import { type AnyEffect, suspend } from "../internal/evaluation/node.ts"
import { familyOf } from "../internal/sources/keyed.ts"
import { Routes, routesTo, toDataSource, toRoutes } from "../internal/sources/routes.ts"
import { keySchemaOf } from "./columns.ts"
import { loadCounts, loadLists, loadOne } from "./loads.ts"
import { loadPages, type PageOptions, requestOf } from "./pages.ts"
import { type Load, Reader } from "./reader.ts"
import { orderText, type Selection } from "./selection.ts"

type AnySource = DataSource<unknown, unknown, unknown, unknown>

const keySchema = ({ by, isComposite }: Selection): Schema.Top =>
  isComposite
    ? Schema.Struct(Object.fromEntries(by.map((column) => [column.field, Schema.NullishOr(keySchemaOf(column))])))
    : by.length === 0
      ? Schema.Null
      : Schema.NullishOr(keySchemaOf(by[0]))

/** A key of several fields may be any object that has them, such as a row. */
const normalizer = ({ by, isComposite, name }: Selection): ((key: unknown) => unknown) | undefined => {
  if (by.length === 0) return () => null
  if (!isComposite) return undefined
  const fields = by.map(({ field }) => field)
  return (key) => {
    const lacking = by.find(({ field, isNullable }) => !isNullable && !(field in Object(key)))
    if (lacking === undefined) return Object.fromEntries(fields.map((field) => [field, Object(key)[field]]))
    throw new TypeError(
      `A key of "${name}" is an object with ${fields.join(" and ")}, but this one has no "${lacking.field}".`
    )
  }
}

interface Kind {
  readonly suffix: string
  readonly load: (reader: Reader, slots: ReadonlyArray<Slot>) => Load
  readonly key: (key: Schema.Top) => Schema.Top
  readonly value: (row: Schema.Top) => Schema.Top
}

const Cursor = Schema.NullOr(Schema.String)

const kinds: Record<"one" | "list" | "count" | "page", Kind> = {
  one: { suffix: "", load: loadOne, key: (key) => key, value: (row) => row },
  list: { suffix: "", load: loadLists, key: (key) => key, value: Schema.Array },
  count: { suffix: " (count)", load: loadCounts, key: (key) => key, value: () => Schema.Int },
  page: {
    suffix: " (page)",
    load: loadPages,
    key: (key) => Schema.Struct({ key, size: Schema.Int, isBackward: Schema.Boolean, after: Cursor, before: Cursor }),
    value: (row) =>
      Schema.Struct({ rows: Schema.Array(row), cursors: Schema.Array(Schema.String), hasMore: Schema.Boolean })
  }
}

const variantOf = ({ table, order, link, conditions }: Selection): string =>
  [
    `of ${table.columns.map(({ field }) => field).join(", ")}`,
    ...(link ? [`to ${link.to.join(", ")}`] : []),
    ...conditions.map(({ values }) => `with ${Formatter.format(values)}`),
    ...(order ? [`ordered by ${orderText(order)}`] : [])
  ].join(" ")

/** `related` gathers the families of a list's counts and pages, which are made when they are first used. */
const sourceOf = (selection: Selection, kind: Kind, related: Array<Family>): AnySource => {
  const normalize = kind === kinds.page ? undefined : normalizer(selection)
  const family: Family = {
    ...familyOf({ name: selection.name + kind.suffix }, { normalize }),
    dependents: related,
    describe: () => ({
      variant: variantOf(selection),
      key: kind.key(keySchema(selection)),
      value: kind.value(Schema.make(selection.table.row.ast)),
      error: SqlError.SqlError
    })
  }
  if (kind === kinds.count || kind === kinds.page) related.push(family)
  const source = routesTo({
    family,
    piecemeal: false,
    execute: (call) => Reader.use(selection, (reader) => kind.load(reader, slotsOf(call)))
  })
  return selection.aspects.reduce((inner: AnySource, aspect) => aspect(inner), toDataSource(source))
}

const selections = new WeakMap<object, Selection>()

const withListMethods = (self: Routes, selection: Selection, related: Array<Family>): Routes => {
  const normalize = normalizer(selection) ?? ((key: unknown) => key)
  let counts: AnySource | undefined
  let pages: AnySource | undefined
  return Object.assign(self, {
    row: selection.table.row,
    order: selection.order!.map(({ column }) => column.field),
    count: (key: unknown): AnyEffect =>
      (counts ??= sourceOf({ ...selection, order: undefined }, kinds.count, related)).get(key),
    page: (key: unknown, options: PageOptions): AnyEffect =>
      suspend(() => (pages ??= sourceOf(selection, kinds.page, related)).get(requestOf(normalize(key), options)))
  })
}

/** The public table or list. Its type is that which `Table.ts` gives it. */
export const publish = (selection: Selection): never => {
  const related: Array<Family> = []
  const { request, wrap, normalize } = toRoutes(sourceOf(selection, selection.order ? kinds.list : kinds.one, related))
  const self = new Routes(selection.name, request, wrap, normalize)
  selections.set(self, selection)
  return (selection.order ? withListMethods(self, selection, related) : self) as never
}

export const selectionOf = (self: unknown): Selection => {
  const selection = selections.get(self as object)
  if (selection !== undefined) return selection
  throw new TypeError(
    "This needs a table or a list that Table made. An aspect makes a plain source of one, unless Table.wrap applies it."
  )
}

/** Bounded, because the values of a condition may differ at every call. */
const derived = new Trie<unknown>(1000)

/** Makes the same table or list for the same steps, so that resolvers which each derive it share its batches. */
export const derive = (self: object, steps: ReadonlyArray<unknown>, make: () => Selection): never =>
  (derived.at([self, ...steps]).value ??= publish(make())) as never
