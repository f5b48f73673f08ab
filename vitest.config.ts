import { defineConfig } from "vitest/config"

export default defineConfig({
  // Tests import the packages by name, as users do; this condition leads those names to the source.
  ssr: { resolve: { conditions: ["@sycorax/source", "node"] } },
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", "test/*.test.ts"],
    testTimeout: 60_000
  }
})
