// What a program can name, read from the checkout that this file is in. Each name is one line of text.
import { execFileSync } from "node:child_process"
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { root } from "../compile.ts"

/** An entry of a file in api/. A type that is only part of an export has no entry point. */
interface Declaration {
  readonly entryPoint: string | undefined
  readonly name: string
  readonly text: string
}

const read = (file: string): string => readFileSync(join(root, file), "utf8")
const captured = (text: string, pattern: RegExp): Array<string> => Array.from(text.matchAll(pattern), ([, it]) => it)

const declarationsOf = (listing: string): Array<Declaration> =>
  listing.split(/^\/\/\/\/ /m).flatMap((section) => {
    const [heading, ...blocks] = section.split(/\n\n/)
    const isExported = heading.startsWith("@")
    return blocks
      .filter((text) => text.trim() !== "")
      .map((text) => ({
        entryPoint: isExported ? heading.trim() : undefined,
        name: captured(text, isExported ? /^\/\/ (\S+)/g : /^(?:abstract )?\w+ ([\w$]+)/g)[0],
        text
      }))
  })

const withoutTypeArguments = (text: string): string => {
  const shorter = text.replaceAll("=>", "").replace(/<[^<>]*>/g, "")
  return shorter === text ? text : withoutTypeArguments(shorter)
}

/** A listing does not say which file a name comes from, so a base is looked for nearest first. */
const basesOf = (of: Declaration, all: ReadonlyArray<Declaration>): Array<Declaration> => {
  const headings = captured(of.text, /^(?:abstract )?(?:interface|class) (.*)/gm)
  const clauses = headings.map((heading) => withoutTypeArguments(heading.replace(/\b(?:Partial|Readonly)</g, "")))
  const namespace = of.name.replace(/[\w$]+$/, "")
  return clauses
    .flatMap((clause) => clause.split(" extends ")[1]?.match(/[\w$.]+/g) ?? [])
    .flatMap((base) => {
      const places: Array<(other: Declaration) => boolean> = [
        ({ entryPoint, name }) => entryPoint === of.entryPoint && name === namespace + base,
        ({ name }) => name === base,
        // An export may have another name than its declaration.
        ({ text }) => captured(text, /^(?:interface|type) ([\w$]+)/gm).includes(base)
      ]
      const others = all.filter((other) => other !== of)
      return places.map((isThere) => others.filter(isThere)).find(({ length }) => length > 0) ?? []
    })
}

/** The compiler writes each member on a line of its own, one level in. Inherited members count. */
const membersOf = (of: Declaration, all: ReadonlyArray<Declaration>, seen = new Set([of])): Array<string> => [
  ...captured(of.text, /^ {4}(?:(?:static|readonly|get|set) )*([\w$]+)\??[:(<]/gm),
  ...basesOf(of, all).flatMap((base) => (seen.has(base) ? [] : membersOf(base, all, seen.add(base))))
]

/** The entry points of the packages, their values and types, and the members of their interfaces and classes. */
export const listedNames = (): Array<string> =>
  readdirSync(join(root, "api")).flatMap((file) => {
    const listing = read(join("api", file))
    const all = declarationsOf(listing)
    const names = all.flatMap((declaration) => {
      const { entryPoint, name, text } = declaration
      if (entryPoint === undefined) return []
      const has = (keywords: string): boolean => new RegExp(`^(?:abstract )?(?:${keywords}) `, "m").test(text)
      const members = has("interface|class") ? membersOf(declaration, all) : []
      return [
        ...(has("const|function|class") ? [`${entryPoint} value ${name}`] : []),
        ...(has("interface|type|class") ? [`${entryPoint} type ${name}`] : []),
        ...members.map((member) => `${entryPoint} member ${name}.${member}`)
      ]
    })
    return [...captured(listing, /^\/\/\/\/ (@\S+)/gm), ...new Set(names)]
  })

/** The lines that name a value which its entry point does not give when it is imported. */
export const absentValues = async (lines: ReadonlyArray<string>): Promise<Array<string>> => {
  const absent = []
  for (const line of lines) {
    const [entryPoint, kind, name] = line.split(" ")
    if (kind !== "value") continue
    if (name.split(".").reduce((parent, key) => parent?.[key], await import(entryPoint)) === undefined)
      absent.push(line)
  }
  return absent
}

/** The subpaths of the root package. */
export const subpaths = (): Array<string> =>
  Object.keys(JSON.parse(read("package.json")).exports).map((subpath) => `sycorax${subpath.slice(1)}`)

/** What the command prints, run from its source. It throws unless the command exits with 0. */
export const sycorax = (...args: ReadonlyArray<string>): string =>
  execFileSync(
    process.execPath,
    ["--conditions=@sycorax/source", "packages/graphql-codegen/src/cli/main.ts", ...args],
    { cwd: root, encoding: "utf8", env: { ...process.env, FORCE_COLOR: undefined } }
  )

/** The subcommands and the flags of each, as the command's help gives them. */
export const commandNames = (): Array<string> => {
  const flagsIn = (help: string): Array<string> =>
    captured(help, /^ {2}(--[\w-]+(?:, -[\w-]+)*)/gm).flatMap((spellings) => spellings.split(", "))
  const help = sycorax("--help")
  const subcommands = captured(help.split("SUBCOMMANDS")[1], /^ {2}([\w-]+)/gm).flatMap((name) => [
    name,
    ...flagsIn(sycorax(name, "--help")).map((flag) => `${name} ${flag}`)
  ])
  return [...flagsIn(help), ...subcommands].map((words) => `$ sycorax ${words}`)
}
