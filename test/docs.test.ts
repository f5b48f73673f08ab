// The TypeScript blocks of a page are one module. It must compile, and print what its `// Output:` comments show.
import { execFileSync } from "node:child_process"
import { existsSync, globSync, readFileSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { expect, it } from "vitest"
import { root, scratch, typeErrors } from "./compile.ts"

const folder = scratch("docs")
const pages = globSync(["*.md", "docs/*.md", "packages/*/README.md"], { cwd: root }).map((page) => {
  const text = readFileSync(join(root, page), "utf8")
  const code = Array.from(text.matchAll(/^```ts\n(.*?)^```/gms), ([, block]) => block).join("\n")
  const output = Array.from(code.matchAll(/^\/\/ Output:\n((?:\/\/.*\n)+)/gm), ([, lines]) =>
    lines.replaceAll(/^\/\/ ?/gm, "")
  ).join("")
  const file = join(folder, `${page.replaceAll("/", "-")}.ts`)
  writeFileSync(file, code)
  return { page, text, output, file }
})

it("every example compiles", () => {
  expect(typeErrors(folder, ["*.ts"])).toBe("")
})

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
