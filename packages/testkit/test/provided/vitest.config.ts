import { defineConfig } from "vitest/config"

export default defineConfig({
  root: import.meta.dirname,
  ssr: { resolve: { conditions: ["@sycorax/source", "node"] } },
  test: { include: ["sample.ts"], provide: { sycorax: { samples: 3, seed: 1 } } }
})
