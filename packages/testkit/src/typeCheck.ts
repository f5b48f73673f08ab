import { dirname, isAbsolute, resolve } from "node:path"
import { fileURLToPath } from "node:url"
import { Effect } from "effect"
import { mustRun } from "./assertions/assert.ts"
import { compile } from "./internal/compiler.ts"
import { failTest } from "./internal/ledger.ts"
import { errorAt, type Site, siteOf } from "./internal/site.ts"

const fileOf = ({ stack = "" }: Site): string => {
  for (const [, called, bare] of stack.matchAll(/^\s+at (?:.*? \((.+):\d+:\d+\)|(?:async )?(.+):\d+:\d+)$/gm)) {
    const place = called ?? bare
    if (place.startsWith("file:")) return fileURLToPath(place)
    if (isAbsolute(place)) return place
  }
  throw new Error("The stack does not show which file called it.")
}

/**
 * Whether a snippet compiles as a module beside the caller's file, and the compiler's messages if not. It uses the
 * nearest `tsconfig.json`, or `tsconfig`, which is relative to that file. A check that cannot be made fails the test.
 */
export const typeCheck = (
  code: string,
  options?: { readonly tsconfig?: string | undefined }
): Effect.Effect<{ readonly compiles: boolean; readonly messages: ReadonlyArray<string> }> => {
  const site = siteOf(typeCheck)
  const checked = Effect.suspend(() => {
    const caller = fileOf(site)
    return compile(code, caller, options?.tsconfig && resolve(dirname(caller), options.tsconfig))
  }).pipe(
    Effect.map((messages) => ({ compiles: messages.length === 0, messages })),
    Effect.catchDefect((defect) => {
      const reason = defect instanceof Error ? defect.message : String(defect)
      return failTest(errorAt(site, "TypeCheckError", `The snippet could not be checked. ${reason}`))
    })
  )
  return mustRun(site, checked)
}
