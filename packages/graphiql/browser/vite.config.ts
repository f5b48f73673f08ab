import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { gzipSync } from "node:zlib"
import { defineConfig, type Plugin } from "vite"

const outDir = join(import.meta.dirname, "../dist/assets")

const gzip: Plugin = {
  name: "gzip",
  writeBundle() {
    for (const file of readdirSync(outDir).map((name) => join(outDir, name))) {
      writeFileSync(`${file}.gz`, gzipSync(readFileSync(file)))
      rmSync(file)
    }
  }
}

export default defineConfig({
  base: "./",
  plugins: [gzip],
  worker: { format: "es" },
  build: {
    outDir,
    emptyOutDir: true,
    assetsDir: "",
    cssCodeSplit: false,
    modulePreload: false,
    reportCompressedSize: false,
    chunkSizeWarningLimit: Infinity,
    rolldownOptions: {
      input: { graphiql: join(import.meta.dirname, "main.tsx") },
      // The server finds the entry by its name, so no other chunk may be named like it.
      output: { chunkFileNames: "chunk-[hash].js" },
      checks: { moduleLevelDirective: false, pluginTimings: false }
    }
  }
})
