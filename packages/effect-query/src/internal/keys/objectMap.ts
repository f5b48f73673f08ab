import { identityOf, isSameIdentity } from "./identity.ts"
import type { Identity } from "./reading.ts"

interface Item<V> {
  readonly key: object
  readonly identity: Identity
  readonly value: V
}

/** A map of object keys, by their text. Keys share a text only when the hashes of their parts collide. */
export class ObjectMap<V> {
  private readonly items = new Map<string, Array<Item<V>>>()
  /** What each key that may yet change held when it was set. */
  private readonly changeable = new Map<object, Identity>()
  private readonly keepsOpaque: boolean

  constructor(keepsOpaque: boolean) {
    this.keepsOpaque = keepsOpaque
  }

  get(key: object): V | undefined {
    const identity = this.identify(key)
    const item = this.items.get(identity.text)?.find((other) => isSameIdentity(identity, other.identity))
    if (item === undefined) return undefined
    // A key that could not be copied may have changed before it was loaded.
    const hasChanged = item.identity.isShared && item.key !== key && identityOf(item.key).text !== identity.text
    return hasChanged ? undefined : item.value
  }

  set(key: object, value: V): void {
    const identity = this.identify(key)
    if (identity.isOpaque && !this.keepsOpaque) return
    this.items.set(identity.text, [...this.others(identity), { key, identity, value }])
    if (identity.isShared) this.changeable.set(key, identity)
  }

  delete(key: object): void {
    this.remove(this.identify(key))
    this.changeable.delete(key)
  }

  /** The identity of a key now. If that has changed, what was set under the old one is in doubt, and is dropped. */
  private identify(key: object): Identity {
    const [identity, before] = [identityOf(key), this.changeable.get(key)]
    if (before !== undefined && before.text !== identity.text) {
      this.remove(before)
      this.changeable.delete(key)
    }
    return identity
  }

  private remove(identity: Identity): void {
    const others = this.others(identity)
    if (others.length === 0) this.items.delete(identity.text)
    else this.items.set(identity.text, others)
  }

  private others(identity: Identity): Array<Item<V>> {
    return this.items.get(identity.text)?.filter((item) => !isSameIdentity(identity, item.identity)) ?? []
  }
}
