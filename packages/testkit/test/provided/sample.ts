import { Property, Spec } from "@sycorax/testkit"
import { Schema } from "effect"
import { expect, inject, it } from "vitest"
import { outcomeOf } from "../support.ts"

Spec.run(
  Spec.test(
    "fails",
    Property.check(Schema.Int, () => false)
  )
)

it.each([
  ["size", -1, `"size" in "provide.sycorax" of vitest's config must be a whole number from 0 up, but it is -1.`],
  ["runs", 5, 'There is no setting "runs"']
])("refuses %s: %i", async (name, value, message) => {
  inject("sycorax")[name] = value
  expect(await outcomeOf(Property.check(Schema.Int, () => true))).toContain(message)
})
