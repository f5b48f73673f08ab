/** What can be known of a key from its prototype: which built-in it extends, and whether it hides state. */

/** A built-in class whose state is in no property, but can be read and put into a new instance. */
export interface BuiltIn {
  readonly name: string
  /** The state, as values that compare as keys do. */
  readonly items: (value: never) => ReadonlyArray<unknown>
  readonly from: (items: ReadonlyArray<never>) => object
  readonly isUnordered?: boolean
}

const builtIns = new Map<unknown, BuiltIn>([
  [Date.prototype, { name: "Date", items: (date: Date) => [date.getTime()], from: ([time]) => new Date(time) }],
  [
    RegExp.prototype,
    { name: "RegExp", items: (it: RegExp) => [it.source, it.flags], from: ([text, flags]) => new RegExp(text, flags) }
  ],
  [Map.prototype, { name: "Map", items: Array.from, from: (entries) => new Map(entries), isUnordered: true }],
  [Set.prototype, { name: "Set", items: Array.from, from: (items) => new Set(items), isUnordered: true }],
  [
    ArrayBuffer.prototype,
    { name: "Bytes", items: (it: ArrayBuffer) => [new Uint8Array(it)], from: ([bytes]) => new Uint8Array(bytes).buffer }
  ],
  [
    DataView.prototype,
    {
      name: "DataView",
      items: (view: DataView) => [new Uint8Array(view.buffer, view.byteOffset, view.byteLength)],
      from: ([bytes]) => new DataView(new Uint8Array(bytes).buffer)
    }
  ]
])
for (const name of ["URL", "URLSearchParams"] as const) {
  // Not every host has these.
  const Text = globalThis[name] as (new (text: string) => object) | undefined
  if (Text) builtIns.set(Text.prototype, { name, items: (it) => [String(it)], from: ([text]) => new Text(text) })
}

export interface KeyClass {
  readonly builtIn: BuiltIn | undefined
  /** Whether its instances have state that is in no property, and so cannot be copied. */
  readonly hasPrivateState: boolean
  /** The getters that together give all of that state; undefined if some of it is out of reach. */
  readonly getters: ReadonlyArray<PropertyKey> | undefined
}

// No reflection lists private fields, so they are found in the text of the class.
const privateField = /\.(#[\p{ID_Continue}$]+)(?![\p{ID_Continue}$(])/gu
const plainGetter = /\{\s*return this\.(#[\p{ID_Continue}$]+);?\s*\}$/u
/** Native code, a WeakMap of instances, or the helpers that compilers turn private fields into. */
const unreachableState = /\{\s*\[native code\]\s*\}\s*$|\.[gs]et\(this[,)]|_(classP|class_p|p)rivate_?(Field|field|Get)/

const textOf = (member: unknown): string =>
  typeof member === "function" ? Function.prototype.toString.call(member) : ""

const inspect = (prototype: object | null): KeyClass => {
  const builtIn = builtIns.get(prototype)
  const parent: object | null = prototype && Object.getPrototypeOf(prototype)
  if (builtIn !== undefined || parent === null) return { builtIn, hasPrivateState: false, getters: [] }

  const inherited = classOf(parent)
  const members = Reflect.ownKeys(prototype!).map((name) => {
    const { get, value } = Object.getOwnPropertyDescriptor(prototype, name)!
    return { name, text: textOf(get ?? value), field: plainGetter.exec(textOf(get))?.[1] }
  })
  const fields = members.flatMap(({ text }) => Array.from(text.matchAll(privateField), (match) => match[1]))
  const getters = members.filter(({ field }) => field !== undefined)
  const isReadable =
    fields.every((name) => getters.some(({ field }) => field === name)) &&
    !members.some(({ text }) => unreachableState.test(text))
  return {
    builtIn: inherited.builtIn,
    hasPrivateState: inherited.hasPrivateState || fields.length > 0 || !isReadable,
    getters: isReadable ? inherited.getters?.concat(getters.map(({ name }) => name)) : undefined
  }
}

const known = new WeakMap<object, KeyClass>()

export const classOf = (prototype: object): KeyClass => {
  let found = known.get(prototype)
  if (found === undefined) known.set(prototype, (found = inspect(prototype)))
  return found
}
