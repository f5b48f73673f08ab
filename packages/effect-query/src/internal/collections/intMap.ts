import { arrayOf, arrayOfSize } from "./arrays.ts"

type Page<V> = Array<number | V | undefined>

/** An array past 128 kB gets fresh memory from the system, which is slow to touch, so a table is kept in pages. */
const pageBits = 13
const pageMask = (1 << pageBits) - 1

/**
 * A map from 32-bit integers, which is what most keys are. With open addressing it fills several times as fast as a
 * `Map`. `undefined` is no value.
 */
export class IntMap<V> {
  /** Keys and values by turns. A deleted key keeps its slot, with no value, until the table grows. */
  private pages: Array<Page<V>> = arrayOf(arrayOfSize(16))
  /** There are 2 ** bits slots. */
  private bits = 3
  private taken = 0

  get(key: number): V | undefined {
    const at = this.find(key)
    return this.pages[at >> pageBits][(at & pageMask) + 1] as V | undefined
  }

  set(key: number, value: V | undefined): void {
    if (3 * this.taken >= 2 << this.bits) this.grow()
    const at = this.find(key)
    const page = this.pages[at >> pageBits]
    if (page[at & pageMask] === undefined) this.taken++
    page[at & pageMask] = key
    page[(at & pageMask) + 1] = value
  }

  /** The key's slot, or the free one where it belongs. Fibonacci hashing spreads ids that have a stride. */
  private find(key: number): number {
    const { pages, bits } = this
    for (let at = (Math.imul(key, 0x9e3779b1) >>> (32 - bits)) << 1; ; at = (at + 2) & ((2 << bits) - 1)) {
      const found = pages[at >> pageBits][at & pageMask]
      if (found === undefined || found === key) return at
    }
  }

  private grow(): void {
    const old = this.pages
    let live = 0
    for (const page of old) for (let at = 1; at < page.length; at += 2) if (page[at] !== undefined) live++
    this.bits = 32 - Math.clz32(Math.max(4 * live, 4))
    this.pages = arrayOfSize(0)
    this.taken = 0
    for (let left = 2 << this.bits; left > 0; left -= pageMask + 1)
      this.pages.push(arrayOfSize(Math.min(left, pageMask + 1)))
    for (const page of old) {
      for (let at = 0; at < page.length; at += 2)
        if (page[at + 1] !== undefined) this.set(page[at] as number, page[at + 1] as V)
    }
  }
}
