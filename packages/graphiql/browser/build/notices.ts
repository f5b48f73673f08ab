import { readdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import type { Plugin } from "vite"

// Monaco ships this font without naming it in its notices.
const codicons = "Icons: Codicons, by Microsoft, under CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/)."

const notice = (folder: string): string => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"))
  const texts = readdirSync(folder)
    .filter((file) => /licen[cs]e|notice/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8").trim())
  return [`${"=".repeat(80)}\n${name} ${version} (${license})`, ...texts].join("\n\n")
}

/**
 * Writes the licences of the bundled packages to a file. Vite's `build.license` leaves out the workers, which are
 * separate builds, and the notices that Monaco and Prettier carry for what they bundle in turn.
 */
export const notices = (file: string): Plugin => {
  const folders = new Set<string>()
  return {
    name: "notices",
    generateBundle() {
      for (const id of this.getModuleIds()) {
        const folder = /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id.replaceAll("\\", "/"))?.[0]
        // The ids of virtual modules start with a null character.
        if (folder !== undefined && !id.startsWith("\0")) folders.add(folder)
      }
    },
    writeBundle() {
      writeFileSync(file, `${[codicons, ...[...folders].toSorted().map(notice)].join("\n\n")}\n`)
    }
  }
}
