/** Resolvers come in plain objects, whose every key counts, or in instances of classes, which hold other things too. */
import { Predicate } from "effect"
import { mapValues } from "../draft/draft.ts"

type Members = Readonly<Record<string, unknown>>

/** The prototype of a plain object has none above it, whichever realm made it. */
const isPlain = (owner: unknown): boolean =>
  !Predicate.isObjectKeyword(owner) || Object.getPrototypeOf(Object.getPrototypeOf(owner) ?? Object.prototype) === null

/** Whether the owner or one of its classes has the member. What the language gives to all of them does not count. */
const declares = (owner: object, name: string): boolean => {
  if (Object.prototype.propertyIsEnumerable.call(owner, name)) return true
  for (
    let at = owner;
    at !== Function.prototype && Object.getPrototypeOf(at) !== null;
    at = Object.getPrototypeOf(at)
  ) {
    const found = Object.getOwnPropertyDescriptor(at, name)
    if (found === undefined) continue
    return found.enumerable || (name !== "constructor" && typeof (found.get ?? found.value) === "function")
  }
  return false
}

/** All of a plain object. Of an instance, the members that have one of the `names`, inherited ones too. */
export const membersOf = (owner: object, names: Iterable<string>): Members =>
  isPlain(owner)
    ? (owner as Members)
    : Object.fromEntries(
        [...names].flatMap((name) => (declares(owner, name) ? [[name, Reflect.get(owner, name)]] : []))
      )

/** The same, with the methods of an instance bound to it. */
export const methodsOf = (owner: object, names: Iterable<string>): Members =>
  isPlain(owner)
    ? (owner as Members)
    : mapValues(membersOf(owner, names), (member) => (typeof member === "function" ? member.bind(owner) : member))
