/** Runs a user's module. Node strips its types; this finds its imports as TypeScript and bundlers would. */
import { Predicate } from "effect"
import Module from "node:module"
import { fileURLToPath, pathToFileURL } from "node:url"
import { noteFile } from "./inputsRead.ts"

export type Exports = Readonly<Record<string, unknown>>

const otherSpellings = (specifier: string): ReadonlyArray<string> =>
  /\.[cm]?js$/.test(specifier)
    ? [specifier.replace(/js$/, "ts")]
    : [".ts", ".js", "/index.ts", "/index.js"].map((ending) => specifier + ending)

const hooks: Module.RegisterHooksOptions = {
  resolve(specifier, context, next) {
    try {
      return next(specifier, context)
    } catch (error) {
      for (const spelling of specifier.startsWith(".") ? otherSpellings(specifier) : []) {
        try {
          return next(spelling, context)
        } catch {
          // The first error names the import as it was written.
        }
      }
      throw error
    }
  },
  load(url, context, next) {
    if (url.startsWith("file:") && !url.includes("/node_modules/")) noteFile(fileURLToPath(url))
    return next(url, context)
  }
}

/** The exports of an ES module, or those of a CommonJS one. */
export const importModule = async (file: string): Promise<Exports> => {
  // Node has these hooks from 22.15.
  const registered = Module.registerHooks?.(hooks)
  try {
    const { "module.exports": common, ...exports }: Exports = await import(pathToFileURL(file).href)
    return Predicate.isObject(common) ? { ...exports, ...common } : exports
  } finally {
    registered?.deregister()
  }
}
