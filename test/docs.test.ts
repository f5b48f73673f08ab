// The TypeScript blocks of a page are one module. It must compile, and print what its `// Output:` comments show.
// Blocks that name a file are a project instead, which must compile, pass its own tests and answer as shown.
import { execFileSync } from "node:child_process"
import { existsSync, globSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { afterAll, expect, it } from "vitest"
import { root, scratch, typeErrors } from "./compile.ts"
import { blocksOf, expectAnswers, projects, testResults, textOf, writeProject } from "./pages.ts"

const prose = (text) => text.replaceAll(/^```.*?^```/gms, "")

const folder = scratch(`docs-${process.pid}`)
const pages = globSync(["*.md", "docs/**/*.md", "packages/*/README.md"], { cwd: root }).map((page) => {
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

const tutorial = writeProject(`docs-${process.pid}/tutorial`, projects.tutorial)
// It is only compiled here; integration/postgresGuide.test.ts runs it.
writeProject(`docs-${process.pid}/postgres`, projects.postgres)

afterAll(() => rmSync(folder, { recursive: true }))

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

it("the specs of the first page on testing pass", () => {
  const project = writeProject(`docs-${process.pid}/testing`, [])
  writeFileSync(join(project, "first.test.ts"), readFileSync(pages.find(({ page }) => page === "docs/testing.md").file))
  expect(testResults(project)).toEqual(["passed", "passed"])
})

it("the tutorial's server answers as shown", () => expectAnswers(tutorial, "docs/tutorial.md"))

it.each(pages.filter(({ output }) => output !== ""))("$page prints what it shows", ({ file, output }) => {
  const env = { ...process.env, FORCE_COLOR: undefined }
  expect(execFileSync(process.execPath, ["--conditions=@sycorax/source", file], { encoding: "utf8", env })).toBe(output)
})

const links = pages.flatMap(({ page, text }) =>
  Array.from(prose(text).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?/g), ([, link, anchor]) => ({
    page,
    target: link === "" ? page : join(dirname(page), link),
    anchor
  }))
)

it("every link leads to a file, and to a heading in it", () => {
  const anchorsOf = (page) =>
    Array.from(prose(textOf(page)).matchAll(/^#+ (.*)/gm), ([, heading]) =>
      heading
        .toLowerCase()
        .replaceAll(/[^\w -]/g, "")
        .replaceAll(" ", "-")
    )
  const leads = ({ target, anchor }) =>
    existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor))
  expect(links.filter((link) => !leads(link))).toEqual([])
})

it("the index of the manual lists every page", () => {
  const listed = new Set([
    "docs/README.md",
    ...links.filter(({ page }) => page === "docs/README.md").map(({ target }) => target)
  ])
  expect(pages.map(({ page }) => page).filter((page) => page.startsWith("docs/") && !listed.has(page))).toEqual([])
})
