/**
 * Note [Object keys]
 *
 * `Equal` cannot be trusted with a key: it remembers its answer for an object that may since have changed, and takes
 * two objects for equal when all that differs is private. So a key is read once, when it is asked for, into a text
 * that says what it held then, and into a copy that the caller cannot change. A part that defines its own equality
 * keeps it. A part whose state cannot be read is opaque: nothing tells whether it is the same as before, so a key that
 * holds one is never cached.
 */
import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import * as Option from "effect/Option"
import * as Redacted from "effect/Redacted"
import * as Request from "effect/Request"
import * as Result from "effect/Result"
import { isByReference } from "./byReference.ts"
import { classOf, type KeyClass } from "./classes.ts"

/** What tells one object key from another. */
export interface Identity {
  readonly text: string
  /** The parts that define their own equality, in the order of the text, which has only their hashes. */
  readonly equatables: ReadonlyArray<Equal.Equal>
  readonly isOpaque: boolean
  /** Whether the copy shares with the original a part that may change. */
  readonly isShared: boolean
  /** What the parts with private state let show of it. They cannot be copied, so they are watched for changes. */
  readonly shown: string
}

const ids = new WeakMap<WeakKey, number>()
let lastId = 0

const idOf = (reference: WeakKey): string => {
  if (!ids.has(reference)) ids.set(reference, ++lastId)
  return `@${ids.get(reference)}`
}

const primitiveText = (value: unknown): string => {
  if (typeof value === "string") return `"${value.length}:${value}`
  if (typeof value !== "symbol") return typeof value === "bigint" ? `${value}n` : String(value)
  const registered = Symbol.keyFor(value)
  return registered === undefined ? idOf(value) : `@${primitiveText(registered)}`
}

/** Effect's own containers, whose equality is that of their properties. A class may define another. */
const isContainer = (value: Equal.Equal, prototype: object): boolean =>
  value[Equal.symbol] === Request.Class.prototype[Equal.symbol] ||
  (Request.isRequest(value) && !Object.hasOwn(prototype, "constructor")) ||
  Option.isOption(value) ||
  Result.isResult(value)

// Not `Hash.hash`, which remembers.
const hashOf = (value: object): number => (Hash.isHash(value) ? value[Hash.symbol]() : 0)

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0)

/** Beyond these a key may refer to itself, or to one part by very many paths, and is read as a graph. */
const [maxDepth, maxObjects] = [32, 10_000]

/** The order of a copy's properties and of the items of its Maps and Sets. */
export type Order = "given" | "ascending" | "descending"

type Fields = Record<PropertyKey, unknown>

/** One pass over a key. Each method gives the text of a part, and leaves its copy in `copy`. */
class Reader {
  readonly equatables: Array<Equal.Equal> = []
  isOpaque = false
  isShared = false
  isTangled = false
  shown = ""
  copy: unknown = undefined
  private depth = 0
  private objects = 0
  /** Counts functions and whatever else is known by reference alone. */
  private references = 0
  private readonly order: Order
  /** In a graph, each object is read once and then named by its number. */
  private readonly numbers: Map<object, number> | undefined

  constructor(order: Order, numbers?: Map<object, number>) {
    this.order = order
    this.numbers = numbers
  }

  read(value: unknown): string {
    this.copy = value
    if (typeof value === "function") return this.reference(value)
    if (typeof value !== "object" || value === null) return primitiveText(value)
    if (this.numbers !== undefined) {
      if (this.numbers.has(value)) return `^${this.numbers.get(value)}`
      this.numbers.set(value, this.numbers.size)
      return `#${this.numbers.size}${this.object(value)}`
    }
    if ((this.isTangled ||= this.depth === maxDepth || ++this.objects > maxObjects)) return ""
    this.depth++
    const text = this.object(value)
    this.depth--
    return text
  }

  private reference(value: object): string {
    this.references++
    this.copy = value
    return idOf(value)
  }

  private share(value: object): void {
    this.copy = value
    this.isShared = true
  }

  private object(value: object): string {
    if (isByReference(value)) return this.reference(value)
    if (Array.isArray(value)) return `[${this.items(value, false)}]`
    if (ArrayBuffer.isView(value) && !(value instanceof DataView)) {
      // A Buffer's own `slice` makes no copy.
      this.copy = Uint8Array.prototype.slice.call(value)
      return `<${(value as Uint8Array).join()}>`
    }
    const prototype: object | null = Object.getPrototypeOf(value)
    if (Equal.isEqual(value) && !isContainer(value, prototype ?? {})) return this.equatable(value, prototype)
    if (prototype !== null && prototype !== Object.prototype) return this.instance(value, prototype, classOf(prototype))
    const text = this.fields(value, Reflect.ownKeys(value), prototype === null ? Object.create(null) : {})
    // A part with methods may be a service, of which a copy is no use.
    if (this.depth > 1 && Object.values(this.copy as Fields).some((field) => typeof field === "function"))
      this.share(value)
    return text
  }

  private items(items: Iterable<unknown>, isUnordered: boolean): string {
    const start = this.equatables.length
    const read = Array.from(items, (item) => ({
      text: this.read(item),
      copy: this.copy,
      equatables: this.equatables.splice(start)
    }))
    const sorted = isUnordered ? read.toSorted((a, b) => compare(a.text, b.text)) : read
    for (const { equatables } of sorted) for (const part of equatables) this.equatables.push(part)
    this.copy = (isUnordered ? this.arranged(read, sorted) : read).map(({ copy }) => copy)
    return sorted.map(({ text }) => text).join()
  }

  private fields(value: object, names: ReadonlyArray<PropertyKey>, copy: object): string {
    const given = names.map((name) => ({ name, label: primitiveText(name), copy: undefined as unknown }))
    const sorted = given.toSorted((a, b) => compare(String(a.name), String(b.name)))
    let text = ""
    for (const field of sorted) {
      text += `${field.label}=${this.read((value as Fields)[field.name])},`
      field.copy = this.copy
    }
    for (const { name, copy: field } of this.arranged(given, sorted)) {
      const enumerable = Object.prototype.propertyIsEnumerable.call(value, name)
      if (enumerable && !(name in copy)) (copy as Fields)[name] = field
      else Object.defineProperty(copy, name, { value: field, enumerable, writable: true, configurable: true })
    }
    this.copy = copy
    return `{${text}}`
  }

  private arranged<A>(given: Array<A>, sorted: Array<A>): Array<A> {
    return this.order === "given" ? given : this.order === "ascending" ? sorted : sorted.toReversed()
  }

  private instance(value: object, prototype: object, { builtIn, getters, hasPrivateState }: KeyClass): string {
    const names = Reflect.ownKeys(value)
    // An instance with nothing to show keeps its state somewhere else, unless it is one of Effect's data classes.
    const showsNothing =
      !builtIn && names.length === 0 && !hasPrivateState && !("pipe" in value || Equal.isEqual(value))
    if (getters === undefined || showsNothing) {
      this.isOpaque = this.isShared = true
      if (typeof value.toString === "function") this.shown += `${String(value.toString())},`
      return this.reference(value)
    }
    const references = this.references
    let text = builtIn ? `${builtIn.name}(${this.items(builtIn.items(value as never), !!builtIn.isUnordered)})` : ""
    const blank = builtIn ? builtIn.from(this.copy as Array<never>) : {}
    const own = builtIn ? Object.keys(value) : names
    text += this.fields(value, [...own, ...getters], Object.setPrototypeOf(blank, prototype))
    if (hasPrivateState) this.shown += text
    // One that holds more than data may be a client or a pool, which must not be cloned.
    if (hasPrivateState || (this.references > references && !Equal.isEqual(value))) this.share(value)
    // Objects of another realm are plain too.
    const isPlain = Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, "hasOwnProperty")
    return isPlain ? text : idOf(prototype) + text
  }

  private equatable(value: Equal.Equal, prototype: object | null): string {
    // Effect's collections compare what they hold by `Equal`, which may not see all of it.
    const held = Redacted.isRedacted(value) ? [Redacted.value(value)] : Symbol.iterator in value ? value : undefined
    const text = held === undefined ? "" : this.items(held as Iterable<unknown>, true)
    this.copy = value
    if (held !== undefined || (prototype !== null && classOf(prototype).hasPrivateState)) this.share(value)
    else {
      const copy: Equal.Equal = Object.create(prototype, Object.getOwnPropertyDescriptors(value))
      const isBuiltIn = prototype !== null && classOf(prototype).builtIn !== undefined
      if (!isBuiltIn && hashOf(copy) === hashOf(value) && copy[Equal.symbol](value)) this.copy = copy
      else this.share(value)
    }
    if (this.copy === value) this.shown += `${hashOf(value)},`
    this.equatables.push(this.copy as Equal.Equal)
    return `=${hashOf(value)}(${text})`
  }
}

/** Reads a key as it is now. One that refers to itself is not copied. */
export const readKey = (
  key: object,
  order: Order = "given"
): { readonly identity: Identity; readonly copy: object } => {
  let reader = new Reader(order)
  let text = reader.read(key)
  const { isTangled } = reader
  if (isTangled) text = (reader = new Reader(order, new Map())).read(key)
  const { equatables, isOpaque, shown } = reader
  return {
    identity: { text, equatables, isOpaque, shown, isShared: isTangled || reader.isShared },
    copy: isTangled ? key : (reader.copy as object)
  }
}
