/** Rewrites incremental parts in the draft format of 24 August 2022, which has paths in place of ids. */
import { Predicate } from "effect"
import type { FormattedSubsequentIncrementalExecutionResult } from "./versions/types.ts"

type Path = ReadonlyArray<string | number>
type Tree = Record<string | number, unknown>
type Part = { readonly data?: object | null } & Partial<FormattedSubsequentIncrementalExecutionResult>
type Pending = NonNullable<Part["pending"]>[number]

/** Only the lengths of lists matter, so a leaf is not kept. */
const outline = (value: unknown): unknown => {
  if (Array.isArray(value)) return value.map(outline)
  return Predicate.isObject(value) ? extend(Object.create(null), value) : null
}

const extend = (tree: Tree, data: object): Tree => {
  for (const [key, value] of Object.entries(data)) tree[key] = outline(value)
  return tree
}

/** Makes the translator of one response. The old format needs the index of each streamed item, so it follows the data. */
export const legacyParts = (): ((part: Part) => object) => {
  const root: Tree = Object.create(null)
  const announced = new Map<string, Pending>()
  const at = (path: Path): unknown => path.reduce<unknown>((tree, key) => (tree as Tree | undefined)?.[key], root)

  return ({ pending = [], incremental = [], completed = [], ...rest }) => {
    if (rest.data) extend(root, rest.data)
    for (const entry of pending) announced.set(entry.id, entry)
    const entries: Array<object> = incremental.map((entry) => {
      const { path, label } = announced.get(entry.id)!
      if ("items" in entry) {
        const list = at(path) as Array<unknown>
        const index = list.length
        for (const item of entry.items) list.push(outline(item))
        return { items: entry.items, path: [...path, index], label, errors: entry.errors }
      }
      const full = [...path, ...(entry.subPath ?? [])]
      extend(at(full) as Tree, entry.data)
      return { data: entry.data, path: full, label, errors: entry.errors }
    })
    for (const { id, errors } of completed) {
      const { path, label } = announced.get(id)!
      announced.delete(id)
      if (errors === undefined) continue
      const target = at(path)
      const lost = Array.isArray(target) ? { items: null, path: [...path, target.length] } : { data: null, path }
      entries.push({ ...lost, label, errors })
    }
    return entries.length > 0 ? { ...rest, incremental: entries } : rest
  }
}
