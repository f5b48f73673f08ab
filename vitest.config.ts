import { defineConfig } from "vitest/config"

export default defineConfig({
  // Tests import the packages by name, as users do; the first condition leads those names to the source. The second
  // picks the same copy of graphql that Node gives to the libraries under test.
  ssr: { resolve: { conditions: ["@sycorax/source", "module-sync", "node"] } },
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", "test/*.test.ts"],
    testTimeout: 60_000
  }
})
