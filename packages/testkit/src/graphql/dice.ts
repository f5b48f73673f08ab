/** Random choices that depend on nothing but a text. They are synchronous, as resolvers and `Arbitrary.map` need. */
export class Dice {
  private state = 0x811c9dc5

  /** The state begins as the FNV-1a hash of the seed. */
  constructor(seed: string) {
    for (let i = 0; i < seed.length; i++) this.state = Math.imul(this.state ^ seed.charCodeAt(i), 0x01000193)
  }

  /** From 0 up to, but not including, 1: a Weyl sequence through MurmurHash3's finalizer. */
  next(): number {
    let x = (this.state = (this.state + 0x9e3779b9) | 0)
    x = Math.imul(x ^ (x >>> 16), 0x85ebca6b)
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35)
    return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32
  }

  /** Both ends are included. */
  between(min: number, max: number): number {
    return min + Math.floor(this.next() * (max - min + 1))
  }

  chance(probability: number): boolean {
    return this.next() < probability
  }

  pick<A>(items: ReadonlyArray<A>): A {
    return items[this.between(0, items.length - 1)]
  }
}
