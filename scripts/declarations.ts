/** Reads built declaration files, and follows their imports and exports to the declarations themselves. */
import { readFileSync } from "node:fs"
import { dirname, resolve } from "node:path"
import { parseAst } from "rolldown/parseAst"

type Statement = ReturnType<typeof parseAst>["body"][number]

/** A name in a file; `*` is the file as a namespace. */
export interface Place {
  readonly file: string
  readonly name: string
}

export interface Declaration extends Place {
  /** Without comments. */
  readonly text: string
  readonly isDocumented: boolean
}

interface Module {
  readonly declared: Map<string, Declaration>
  readonly imported: Map<string, Place>
  readonly exported: Map<string, Place>
}

const modules = new Map<string, Module>()

const nameOf = (node: { readonly name: string } | { readonly value: string }): string =>
  "name" in node ? node.name : node.value

const declaredName = (statement: Statement): string | undefined => {
  const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement
  const id = node?.type === "VariableDeclaration" ? node.declarations[0].id : node && "id" in node ? node.id : undefined
  return id?.type === "Identifier" ? id.name : undefined
}

const read = (file: string): Module => {
  const source = readFileSync(file, "utf8")
  const module: Module = { declared: new Map(), imported: new Map(), exported: new Map() }
  const beside = (path: string): string => resolve(dirname(file), path.replace(/\.[jt]s$/, ".d.ts"))
  for (const statement of parseAst(source, { lang: "dts" }).body) {
    const name = declaredName(statement)
    const path = "source" in statement ? statement.source?.value : undefined
    if (name !== undefined) {
      const earlier = module.declared.get(name)
      const own = source
        .slice(statement.start, statement.end)
        .replaceAll(/ *\/\*\*.*?\*\/\n?/gs, "")
        .replace(/^(export )?(declare )?/, "")
      const isDocumented = earlier?.isDocumented || source.slice(0, statement.start).trimEnd().endsWith("*/")
      module.declared.set(name, { file, name, text: earlier ? `${earlier.text}\n${own}` : own, isDocumented })
      if (statement.type === "ExportNamedDeclaration") module.exported.set(name, { file, name })
    } else if (path !== undefined && !path.startsWith(".")) {
      continue
    } else if (statement.type === "ImportDeclaration") {
      for (const specifier of statement.specifiers) {
        module.imported.set(specifier.local.name, {
          file: beside(path!),
          name: "imported" in specifier ? nameOf(specifier.imported) : "*"
        })
      }
    } else if (statement.type === "ExportNamedDeclaration") {
      for (const { exported, local } of statement.specifiers) {
        module.exported.set(nameOf(exported), { file: path === undefined ? file : beside(path), name: nameOf(local) })
      }
    } else if (statement.type === "ExportAllDeclaration") {
      if (statement.exported) module.exported.set(nameOf(statement.exported), { file: beside(path!), name: "*" })
      else for (const [each, place] of exportsOf(beside(path!))) module.exported.set(each, place)
    }
  }
  return module
}

const moduleAt = (file: string): Module => modules.get(file) ?? modules.set(file, read(file)).get(file)!

export const exportsOf = (file: string): ReadonlyMap<string, Place> => moduleAt(file).exported

export const isDeclaration = (found: Place | undefined): found is Declaration => found !== undefined && "text" in found

/** What a name stands for, through any imports. Undefined if that is outside the package. */
export const follow = (place: Place): Place | undefined => {
  if (place.name === "*") return place
  const { declared, imported, exported } = moduleAt(place.file)
  const next = imported.get(place.name) ?? exported.get(place.name)
  return (
    declared.get(place.name) ??
    (next && (next.file !== place.file || next.name !== place.name) ? follow(next) : undefined)
  )
}
