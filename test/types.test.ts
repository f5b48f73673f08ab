import { join } from "node:path"
import { expect, it } from "vitest"
import { root, scratch, typeErrors } from "./compile.ts"

it("the type tests hold", () => {
  expect(
    typeErrors(scratch("types"), [join(root, "packages/*/test/**/*.types.ts"), join(root, "test/released/*.types.ts")])
  ).toBe("")
})
