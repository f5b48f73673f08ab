import { expect, test } from "vitest"
import { assertAgreement } from "../src/harness/agreement.ts"

const ours = { name: "ours", json: '{"a":1}', traffic: { calls: 2, keys: 5 } }

test.for([
  { difference: { json: '{"a":2}' }, message: "JSON differs at character 5" },
  { difference: { traffic: { calls: 3, keys: 5 } }, message: "peer: 3 calls with 5 keys" },
  { difference: { traffic: { calls: 2, keys: 6 } }, message: "peer: 2 calls with 6 keys" }
])("a contender that does other work stops the benchmark: $message", ({ difference, message }) => {
  expect(() => assertAgreement("row", [ours, ours, { ...ours, name: "peer", ...difference }])).toThrow(message)
})
