import { defineConfig } from "vitest/config"

export default defineConfig({
  // Tests import the packages by name, as users do; the first condition leads those names to the source. The second
  // picks the same copy of graphql that Node gives to the libraries under test.
  ssr: { resolve: { conditions: ["@sycorax/source", "module-sync", "node"] } },
  test: {
    testTimeout: 60_000,
    projects: [
      { extends: true, test: { name: "all", include: ["{packages,apps}/*/test/**/*.test.ts", "test/*.test.ts"] } },
      // The engine gives every Effect a fiber if it does not recognise Effect's internals. That must work as well.
      {
        extends: true,
        test: {
          name: "fibers",
          include: ["packages/effect-query/test/**/*.test.ts", "packages/graphql-server/test/executor/**/*.test.ts"],
          env: { SYCORAX_FIBERS: "always" }
        }
      }
    ]
  }
})
