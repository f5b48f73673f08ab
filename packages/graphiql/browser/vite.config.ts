import { join } from "node:path"
import { defineConfig } from "vite"
import { dropInlineFonts } from "./build/dropInlineFonts.ts"
import { gzip } from "./build/gzip.ts"
import { notices } from "./build/notices.ts"

const outDir = join(import.meta.dirname, "../dist/assets")
const licences = notices(join(outDir, "../THIRD-PARTY-NOTICES.txt"))

export default defineConfig({
  base: "./",
  plugins: [dropInlineFonts, licences, gzip(outDir)],
  worker: { format: "es", plugins: () => [licences] },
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
