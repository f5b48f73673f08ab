// The code on the pages of the docs. A block whose first line is a path, as in `// src/main.ts`, is that file of a
// project. The other TypeScript blocks of a page are one module.
import { spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import { mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { stripVTControlCharacters } from "node:util"
import { expect } from "vitest"
import { root, scratch } from "./compile.ts"

export const textOf = (page: string): string => readFileSync(join(root, page), "utf8")

export const blocksOf = (page: string): Array<{ code: string; path: string | undefined }> =>
  Array.from(textOf(page).matchAll(/^```tsx?\n(.*?)^```/gms), ([, code]) => ({
    code,
    path: /^\/\/ ((?:\w+\/)+[\w.]+\.tsx?)\n/.exec(code)?.[1]
  }))

/** Each project is the files of its pages, where a later page replaces those of an earlier one. */
export const projects = {
  tutorial: ["docs/tutorial.md"],
  postgres: ["docs/tutorial.md", "docs/guides/postgres.md"],
  react: ["docs/guides/react.md"]
}

const vitestConfig = `export default { ssr: { resolve: { conditions: ["@sycorax/source", "module-sync", "node"] } } }`

/** Writes a project to a new folder. Its pages import the root package, which here is the workspace's source. */
export const writeProject = (name: string, pages: ReadonlyArray<string>): string => {
  const folder = scratch(name)
  for (const { code, path } of pages.flatMap(blocksOf)) {
    if (path === undefined) continue
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), code.replaceAll('from "sycorax/', 'from "@sycorax/'))
  }
  writeFileSync(join(folder, "vitest.config.js"), vitestConfig)
  return folder
}

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(VITEST|NODE_ENV|FORCE_COLOR)/.test(name))
)

/** Runs a project's own tests, and gives each one's status, or its failure. */
export const testResults = (folder: string): Array<string> => {
  const args = [join(root, "node_modules/vitest/vitest.mjs"), "run", "--reporter=json", "--outputFile=report.json"]
  spawnSync(process.execPath, args, { cwd: folder, env })
  const { testResults: files } = JSON.parse(readFileSync(join(folder, "report.json"), "utf8"))
  return files.flatMap(({ message, assertionResults }) =>
    message ? [message] : assertionResults.map(({ status, failureMessages }) => failureMessages[0] ?? status)
  )
}

/** Starts a project's server, sends it the `curl` commands of a page, and expects the answers that the page shows. */
export const expectAnswers = async (folder: string, page: string, settings = {}): Promise<void> => {
  const commands = Array.from(textOf(page).matchAll(/^curl \S+(.*) \\\n +-d '(.*)'\n# (.*)$/gm))
  expect(commands).toHaveLength(textOf(page).match(/^curl /gm).length)

  const server = spawn(process.execPath, ["--conditions=@sycorax/source", "src/main.ts"], {
    cwd: folder,
    env: { ...env, ...settings, PORT: "0" }
  })
  const closed = once(server, "close")
  try {
    const origin = await new Promise((resolve, reject) => {
      let output = ""
      const read = (chunk) => {
        output += stripVTControlCharacters(String(chunk))
        const found = /Open (\S+)\/graphiql/.exec(output)
        if (found) resolve(found[1])
      }
      server.stdout.on("data", read)
      server.stderr.on("data", read)
      closed.then(() => reject(new Error(`The server ended.\n${output}`)), reject)
    })
    for (const [, options, body, answer] of commands) {
      const headers = Array.from(options.matchAll(/-H '(.*?): (.*?)'/g), ([, name, value]) => [name, value])
      const response = await fetch(`${origin}/graphql`, { method: "POST", headers, body })
      expect(await response.text()).toBe(answer)
    }
  } finally {
    server.kill()
    await closed
  }
}
