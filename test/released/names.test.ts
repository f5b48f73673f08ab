import { globSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { buildSchema } from "graphql"
import { describe, expect, it } from "vitest"
import { diff } from "../../packages/graphql-codegen/src/diff/diff.ts"
import { absentValues, commandNames, listedNames, subpaths, sycorax } from "./names.ts"

const releases = globSync("*/names.txt", { cwd: import.meta.dirname }).map((file) => dirname(file))

it("checks the first release", () => {
  expect(releases).toContain("0.1.0")
})

describe.each(releases)("what %s offered is still there", (release) => {
  const read = (file: string): string => readFileSync(join(import.meta.dirname, release, file), "utf8")
  const released = (pattern: RegExp): Array<string> => {
    const names = read("names.txt").split(/\r?\n/)
    expect(names).toContainEqual(expect.stringMatching(pattern))
    return names.filter((name) => pattern.test(name))
  }

  it.each([
    ["entry points, names and members in api/", /^@sycorax\//, listedNames],
    ["subpaths of the root package", /^sycorax\//, subpaths],
    ["subcommands and flags", /^\$ sycorax /, commandNames]
  ])("%s", (_, pattern, current) => {
    const names = new Set(current())
    const gone = released(pattern).filter((name) => !names.has(name))
    expect(gone).toEqual([])
  })

  it("values, when their entry points are imported", async () => {
    expect(await absentValues(released(/ value /))).toEqual([])
  })

  it("the demo's schema", () => {
    const changes = diff(
      buildSchema(read("demo.graphql")),
      buildSchema(sycorax("schema", "apps/demo/src/api/index.ts"))
    )
    expect(changes.filter(({ severity }) => severity === "breaking").map(({ message }) => message)).toEqual([])
  })
})
