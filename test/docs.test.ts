// The TypeScript blocks of a page are one module. It must compile, and print what its `// Output:` comments show.
// Blocks that name a file are a project instead, which must compile, pass its own tests and answer as shown.
import { execFileSync } from "node:child_process"
import { existsSync, globSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { expect, it } from "vitest"
import { root, scratch, typeErrors } from "./compile.ts"
import { blocksOf, expectAnswers, projects, testResults, textOf, writeProject } from "./pages.ts"

const folder = scratch("docs")
const pages = globSync(["*.md", "docs/*.md", "packages/*/README.md"], { cwd: root }).map((page) => {
  const text = textOf(page)
  const code = blocksOf(page)
    .flatMap((block) => (block.path === undefined ? [block.code] : []))
    .join("\n")
  const output = Array.from(code.matchAll(/^\/\/ Output:\n((?:\/\/.*\n)+)/gm), ([, lines]) =>
    lines.replaceAll(/^\/\/ ?/gm, "")
  ).join("")
  const file = join(folder, `${page.replaceAll("/", "-")}.ts`)
  writeFileSync(file, code)
  return { page, text, output, file }
})

const tutorial = writeProject("docs/tutorial", projects.tutorial)
// It is only compiled here; integration/postgresGuide.test.ts runs it.
writeProject("docs/postgres", projects.postgres)

it("every example compiles", () => {
  expect(typeErrors(folder, ["**/*.ts"])).toBe("")
})

it("every page that names files is part of a project", () => {
  const naming = pages.map(({ page }) => page).filter((page) => blocksOf(page).some(({ path }) => path !== undefined))
  expect(new Set(naming)).toEqual(new Set(Object.values(projects).flat()))
})

it("the tutorial's tests pass", () => {
  expect(testResults(tutorial)).toEqual(["passed", "passed", "passed"])
})

it("the tutorial's server answers as shown", () => expectAnswers(tutorial, "docs/tutorial.md"))

it.each(pages.filter(({ output }) => output !== ""))("$page prints what it shows", ({ file, output }) => {
  const env = { ...process.env, FORCE_COLOR: undefined }
  expect(execFileSync(process.execPath, ["--conditions=@sycorax/source", file], { encoding: "utf8", env })).toBe(output)
})

it("every link leads somewhere", () => {
  const links = pages.flatMap(({ page, text }) =>
    Array.from(text.matchAll(/\]\((?!https?:|#)([^)#\s]+)/g), ([, link]) => join(dirname(page), link))
  )
  expect(links.filter((link) => !existsSync(join(root, link)))).toEqual([])
})
