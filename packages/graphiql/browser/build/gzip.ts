import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { gzipSync } from "node:zlib"
import type { Plugin } from "vite"

/** Replaces each file of the output with `<name>.gz`. */
export const gzip = (outDir: string): Plugin => ({
  name: "gzip",
  writeBundle() {
    for (const file of readdirSync(outDir).map((name) => join(outDir, name))) {
      writeFileSync(`${file}.gz`, gzipSync(readFileSync(file)))
      rmSync(file)
    }
  }
})
