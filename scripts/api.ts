// Writes each package's exports and their types to api/, or with --check fails if they differ from what is there.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { type Declaration, exportsOf, follow, isDeclaration } from "./declarations.ts"

const root = join(import.meta.dirname, "..")
const problems: Array<string> = []

/** The declarations that a text names, as `Name` or as `Namespace.Name`. */
const mentionedIn = ({ file, text }: Declaration): Array<Declaration> =>
  Array.from(text.matchAll(/(?<![\w$."])([A-Z][\w$]*)(?:\.([\w$]+))?/g)).flatMap(([, name, member]) => {
    const first = follow({ file, name })
    const found = first?.name === "*" && member !== undefined ? follow({ file: first.file, name: member }) : first
    return isDeclaration(found) ? [found] : []
  })

const listing = (folder: string): string => {
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"))
  const listed = new Set<Declaration>()
  const lines: Array<string> = []
  const list = (file: string, prefix: string): void => {
    for (const [name, place] of [...exportsOf(file)].toSorted(([a], [b]) => (a < b ? -1 : 1))) {
      const found = follow(place)
      if (found === undefined) continue
      if (!isDeclaration(found)) {
        list(found.file, `${prefix}${name}.`)
        continue
      }
      listed.add(found)
      lines.push(`// ${prefix}${name}\n${found.text}\n`)
      if (!found.isDocumented) problems.push(`${manifest.name}: ${prefix}${name} has no doc comment.`)
    }
  }
  for (const [subpath, target] of Object.entries<{ types?: string }>(manifest.exports)) {
    lines.push(`//// ${manifest.name}${subpath.slice(1)}\n`)
    // The subpath of a namespace repeats what its entry point has.
    if (target.types !== undefined) list(join(folder, target.types), "")
  }
  // A change to a type that an export is made of changes that export.
  lines.push("//// Not exported, but part of the types above\n")
  for (const declaration of listed) {
    // A base class is Effect's own type, written out by the compiler.
    if (!declaration.name.endsWith("_base") && /\bany\b/.test(declaration.text.replaceAll(/\bany\??:/g, "")))
      problems.push(`${manifest.name}: ${declaration.name} has "any" in its type.`)
    for (const found of mentionedIn(declaration)) {
      if (!listed.has(found)) lines.push(`${found.text}\n`)
      listed.add(found)
    }
  }
  return lines.join("\n")
}

for (const name of readdirSync(join(root, "packages"))) {
  const [file, text] = [join(root, "api", `${name}.txt`), listing(join(root, "packages", name))]
  if (!process.argv.includes("--check")) writeFileSync(file, text)
  else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
    problems.push(`The API of ${name} has changed. If that is meant, run "npm run api" and commit api/${name}.txt.`)
  }
}
for (const problem of problems) console.error(problem)
process.exitCode = problems.length > 0 ? 1 : 0
