import { expect, test } from "vitest"
import { KeyMap } from "../src/internal/collections/keyMap.ts"

test.each([1, 1024, 65_537, 2 ** 31 / 1000, 0.5])("keys with a stride of %d behave as in a Map", (stride) => {
  const [actual, expected] = [new KeyMap<number>(), new Map<number, number>()]
  const keys = Array.from({ length: 20_001 }, (_, i) => (i - 10_000) * stride).concat(-0, NaN)
  for (let i = 0, seed = 1; i < 60_000; i++) {
    const key = keys[(seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) % keys.length]
    for (const map of [actual, expected]) {
      if (i % 3 === 0) map.delete(key)
      else map.set(key, i)
    }
  }
  expect(keys.map((key) => actual.get(key))).toEqual(keys.map((key) => expected.get(key)))
})
