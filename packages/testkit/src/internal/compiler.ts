/** Runs the `tsc` that a project has installed. Its command line is all that TypeScript 5, 6 and 7 have in common. */
import { execFile } from "node:child_process"
import { randomUUID } from "node:crypto"
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { createRequire } from "node:module"
import { basename, dirname, join, parse } from "node:path"
import { execPath } from "node:process"
import { Effect } from "effect"

interface Compiler {
  readonly path: string
  /** Before 5.5, `noCheck` and `isolatedDeclarations` are errors even when they are off. */
  readonly knowsNoCheck: boolean
}

const findCompiler = (caller: string): Compiler => {
  try {
    const manifest = createRequire(caller).resolve("typescript/package.json")
    const { bin, version } = JSON.parse(readFileSync(manifest, "utf8")) as {
      readonly bin: { readonly tsc: string }
      readonly version: string
    }
    return { path: join(dirname(manifest), bin.tsc), knowsNoCheck: !/^5\.[0-4]\./.test(version) }
  } catch (cause) {
    throw new Error(`The package "typescript" cannot be found from ${caller}. Install version 5, 6 or 7.`, { cause })
  }
}

const nearestConfig = (folder: string): string | undefined => {
  const file = join(folder, "tsconfig.json")
  return existsSync(file) ? file : dirname(folder) === folder ? undefined : nearestConfig(dirname(folder))
}

const withoutProject = { strict: true, target: "esnext", module: "esnext", moduleResolution: "bundler" }

/** A project's rules for its output and its layout say nothing of a snippet's types. */
const forSnippets = {
  noEmit: true,
  composite: false,
  incremental: false,
  tsBuildInfoFile: null,
  declaration: false,
  declarationMap: false,
  declarationDir: null,
  emitDeclarationOnly: false,
  noUnusedLocals: false,
  noUnusedParameters: false,
  allowImportingTsExtensions: true,
  moduleDetection: "force",
  skipLibCheck: true
}

const configFor = (snippet: string, base: string | undefined, knowsNoCheck: boolean): string =>
  JSON.stringify({
    extends: base,
    compilerOptions: {
      ...(base === undefined ? withoutProject : {}),
      ...forSnippets,
      ...(knowsNoCheck ? { noCheck: false, isolatedDeclarations: false } : {}),
      rootDir: parse(snippet).root
    },
    files: [snippet],
    include: []
  })

/** A missing module or declaration file would pass for the error that a test expects. */
const unresolved = /^TS(?:2307|2792|2882|7016):/

/** The errors in the snippet. Throws if the compiler says anything else, or fails without a word. */
const messagesIn = (output: string, snippet: string, failure: Error | null): ReadonlyArray<string> => {
  if (failure === null) return []
  const entries = output
    .replaceAll("\r\n", "\n")
    .trim()
    .split(/\n(?=\S)/)
  return entries.map((entry) => {
    const [, file, message] = /^(.+?)\(\d+,\d+\): error (TS\d+: .*)$/s.exec(entry) ?? []
    if (file === basename(snippet) && !unresolved.test(message)) return message
    throw new Error(entry.replace(basename(snippet), "snippet") || failure.message)
  })
}

/** The errors in `code`, as a module beside `caller`. Any defect means that the check could not be made. */
export const compile = (code: string, caller: string, tsconfig?: string): Effect.Effect<ReadonlyArray<string>> =>
  Effect.suspend(() => {
    const tsc = findCompiler(caller)
    const folder = dirname(caller)
    // Beside the caller, for imports to resolve alike; with a dot, for the globs of other tools to skip them.
    const stem = join(folder, `.type-check-${randomUUID()}`)
    const snippet = stem + (/\.(?:[cm]ts|tsx)$/.exec(caller)?.[0] ?? ".ts")
    const config = `${stem}.json`
    return Effect.callback<readonly [Error | null, string]>((resume, signal) => {
      writeFileSync(snippet, code)
      writeFileSync(config, configFor(snippet, tsconfig ?? nearestConfig(folder), tsc.knowsNoCheck))
      const args = [tsc.path, "--project", config, "--pretty", "false"]
      execFile(execPath, args, { cwd: folder, signal, maxBuffer: 2 ** 26 }, (failure, stdout, stderr) =>
        resume(Effect.succeed([failure, stdout + stderr]))
      )
    }).pipe(
      Effect.map(([failure, output]) => messagesIn(output, snippet, failure)),
      Effect.ensuring(Effect.sync(() => [snippet, config].forEach((file) => rmSync(file, { force: true }))))
    )
  })
