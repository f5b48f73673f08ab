/** What the prototypes of an object tell about where it keeps its state. */
import { Predicate } from "effect"

/** In properties, in `#private` fields too, or out of reach: in the engine or in a WeakMap. */
export type Storage = "properties" | "private" | "hidden"

const sourceOf = (prototype: object, key: string): string => {
  const value: unknown = Object.getOwnPropertyDescriptor(prototype, key)?.value
  return Predicate.isFunction(value) ? Function.prototype.toString.call(value) : ""
}

const isNative = (source: string): boolean => /\{\s*\[native code\]\s*\}$/.test(source)

/** The name of a class of the language, which is the same in every realm. */
const builtInName = (prototype: object): string | undefined =>
  isNative(sourceOf(prototype, "constructor")) ? prototype.constructor.name : undefined

const readable =
  /^(?:Object|Array|Map|Set|Date|RegExp|Number|String|Boolean|BigInt|Symbol|DataView|\w*(?:Error|Array|ArrayBuffer))$/

/** A WeakMap keyed by `this`, written by hand or by a compiler in place of private fields. */
const weakState = /(?<![.\w$#])[\w$]+\.set\(this,|(?:__privateAdd|[cC]lassPrivateField\w+)\)?\(this,/

const ownStorage = (prototype: object): Storage => {
  const name = builtInName(prototype)
  if (name !== undefined) return readable.test(name) ? "properties" : "hidden"
  const source = sourceOf(prototype, "constructor")
  if (isNative(sourceOf(prototype, "next")) || weakState.test(source)) return "hidden"
  return /#[\p{ID_Start}_$]/u.test(source) ? "private" : "properties"
}

const storages = new WeakMap<object, Storage>()

export const storageOf = (value: object): Storage => {
  const prototype: object | null = Object.getPrototypeOf(value)
  if (prototype === null) return "properties"
  let storage = storages.get(prototype)
  if (storage === undefined) {
    const found = [ownStorage(prototype), storageOf(prototype)]
    storage = found.includes("hidden") ? "hidden" : found.includes("private") ? "private" : "properties"
    storages.set(prototype, storage)
  }
  return storage
}

/** The same for objects of one class. A record without a prototype is an `Object`, and a `Buffer` a `Uint8Array`. */
export const classOf = (value: object): object | string => {
  const prototype: object | null = Object.getPrototypeOf(value)
  if (prototype === null || prototype === Object.prototype) return "Object"
  return prototype === Buffer.prototype ? "Uint8Array" : (builtInName(prototype) ?? prototype)
}

/** Whether it was made by a `class`, and has all its state in properties. */
export const isOpenInstance = (value: object): boolean =>
  sourceOf(Object.getPrototypeOf(value) ?? {}, "constructor").startsWith("class") && storageOf(value) === "properties"
