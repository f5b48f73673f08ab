import { availableParallelism } from "node:os"
import { defineConfig } from "vitest/config"

const useGraphQL16 = `--import=${new URL("test/graphql16.ts", import.meta.url)}`

export default defineConfig({
  // Tests import the packages by name, as users do; the first condition leads those names to the source. The second
  // picks the same copy of graphql that Node gives to the libraries under test.
  ssr: { resolve: { conditions: ["@sycorax/source", "module-sync", "node"] } },
  test: {
    testTimeout: 60_000,
    // vitest leaves a core free, which on two cores is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      {
        extends: true,
        test: {
          name: "all",
          include: ["{packages,apps}/*/test/**/*.test.ts", "test/**/*.test.ts"],
          exclude: ["apps/bench-peers/**"]
        }
      },
      // The engine gives every Effect a fiber if it does not recognise Effect's internals. That must work as well.
      {
        extends: true,
        test: {
          name: "fibers",
          include: ["packages/effect-query/test/**/*.test.ts", "packages/graphql-server/test/executor/**/*.test.ts"],
          env: { SYCORAX_FIBERS: "always" }
        }
      },
      // The alias serves the code that vitest loads. The hook serves libraries, and the processes that tests start.
      {
        extends: true,
        resolve: {
          alias: [
            { find: /^graphql$/, replacement: "graphql-16/index.js" },
            { find: /^graphql(?=\/|$)/, replacement: "graphql-16" }
          ]
        },
        test: {
          name: "graphql-16",
          include: [
            "packages/{graphql-server,graphql-codegen,graphiql}/test/**/*.test.ts",
            "apps/bench-peers/test/*.test.ts",
            "packages/testkit/test/graphql/**/*.test.ts"
          ],
          execArgv: [useGraphQL16],
          env: { NODE_OPTIONS: useGraphQL16 }
        }
      }
    ]
  }
})
