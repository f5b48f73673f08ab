import { expect, test } from "vitest"
import { headlinesOf } from "../src/harness/headlines.ts"
import { withSection } from "../src/harness/publish.ts"

test("a headline is against the fastest peer, which is neither a floor nor ours", () => {
  const times = { Sycorax: 4, slow: 9, fast: 2, "Sycorax executor + DataLoader": 1, "by hand (floor)": 1 }
  const contenders = Object.entries(times).map(([name, time]) => ({ name, samples: [time] }))
  expect(headlinesOf([{ row: "small", contenders }])).toMatchObject([{ peer: "fast", ours: 4, theirs: 2 }])
})

test("only the named section of a page is replaced", () => {
  const page = (second) => `A <!-- bench: a -->1<!-- /bench --> B <!-- bench: b -->${second}<!-- /bench --> C`
  expect(withSection(page("2"), "b", "$& 3")).toBe(page("\n\n$& 3\n\n"))
  expect(() => withSection(page("2"), "c", "")).toThrow("no section")
})
