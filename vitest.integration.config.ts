import { defineConfig } from "vitest/config"
import base from "./vitest.config.ts"

// The tests that need PostgreSQL, Redis, kcat, Chromium or the registry. Each starts several processes, so files take turns.
export default defineConfig({
  ...base,
  test: {
    include: ["{packages,apps}/*/integration/**/*.test.ts", "integration/*.test.ts"],
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 60_000, interval: 100 } }
  }
})
