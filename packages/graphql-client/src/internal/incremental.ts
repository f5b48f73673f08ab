/**
 * Puts together a response that comes in parts. A patch says where its data belongs in one of two ways: by the `id` of
 * a fragment that was announced as `pending`, or, in the older format, by a `path`.
 */
import * as Predicate from "effect/Predicate"
import { objectsIn } from "./response.ts"

type Node = Record<string, unknown>

const listOf = (value: unknown): Array<unknown> => (Array.isArray(value) ? value : [])

const childOf = (node: unknown, key: unknown): unknown =>
  Predicate.isObjectOrArray(node) && Object.hasOwn(node, String(key)) ? (node as Node)[String(key)] : undefined

const merge = (target: object, patch: object): void => {
  for (const [key, value] of Object.entries(patch)) {
    const known = childOf(target, key)
    if (Predicate.isObjectOrArray(known) && Predicate.isObjectOrArray(value)) merge(known, value)
    else if (key !== "__proto__") (target as Node)[key] = value
  }
}

export class Assembly {
  hasNext = true
  private first: Node | undefined = undefined
  private readonly errors: Array<unknown> = []
  private readonly paths = new Map<unknown, Array<unknown>>()
  /** In the older format a fragment may come before the one that holds its object. */
  private unplaced: Array<{ readonly path: Array<unknown>; readonly data: Node }> = []

  /** Takes a part, and gives the response so far, unless the part added nothing to it. */
  add(body: unknown): Array<unknown> {
    if (!Predicate.isObject(body)) return [body]
    const part = structuredClone(body)
    const isFirst = this.first === undefined
    const first = (this.first ??= part)
    this.hasNext = isFirst ? part.hasNext === true : part.hasNext !== false
    for (const { id, path } of objectsIn(part.pending)) this.paths.set(id, listOf(path))

    const patches = objectsIn(part.incremental)
    const errors = [part, ...patches, ...objectsIn(part.completed)].flatMap((entry) => listOf(entry.errors))
    for (const error of errors) this.errors.push(error)
    if (!isFirst && Array.isArray(part.path)) patches.push(part)
    for (const { id, path, subPath, data } of patches) {
      const base = Array.isArray(path) ? path : this.paths.get(id)
      if (base && Predicate.isObject(data)) this.unplaced.push({ path: [...base, ...listOf(subPath)], data })
    }
    this.unplaced = this.unplaced
      .toSorted((a, b) => a.path.length - b.path.length)
      .filter(({ path, data }) => {
        const target = path.reduce(childOf, first.data)
        if (Predicate.isObject(target)) merge(target, data)
        return target === undefined
      })
    const isNews = isFirst || patches.length > 0 || errors.length > 0
    return isNews ? [{ data: first.data, extensions: first.extensions, errors: [...this.errors] }] : []
  }
}
