/** When two keys are the same. See Note [Object keys]. */
import * as Equal from "effect/Equal"
import { type Identity, readKey } from "./reading.ts"

export const isObjectKey = (key: unknown): key is object => typeof key === "object" && key !== null

/** What each snapshot held when it was taken, whatever a `load` then does to it. */
const snapshots = new WeakMap<object, Identity>()

/** The key as it is now, out of its caller's reach. */
export const snapshotOf = (key: unknown): unknown => {
  if (typeof key !== "object" || key === null) return key
  const { copy, identity } = readKey(key)
  if (!identity.isShared) snapshots.set(copy, identity)
  return copy
}

export const identityOf = (key: object): Identity => snapshots.get(key) ?? readKey(key).identity

export const isSameIdentity = (self: Identity, that: Identity): boolean =>
  self === that ||
  (self.text === that.text &&
    self.equatables.every((part, i) => part === that.equatables[i] || part[Equal.symbol](that.equatables[i])))

export const isOpaqueKey = (key: unknown): boolean => isObjectKey(key) && identityOf(key).isOpaque

/** Whether two keys are known to be the same, which opaque keys never are. */
export const isSameKey = (self: unknown, that: unknown): boolean => {
  if (!isObjectKey(self) || !isObjectKey(that)) return self === that || Object.is(self, that)
  const identity = identityOf(self)
  return !identity.isOpaque && isSameIdentity(identity, identityOf(that))
}
