import { defineConfig } from "vitest/config"
import base from "../../../../vitest.config.ts"

export default defineConfig({
  ...base,
  // vitest loads a global setup in an environment of its own, which must find the source too.
  environments: { __vitest__: { resolve: base.ssr?.resolve ?? {} } },
  root: import.meta.dirname,
  test: { include: ["{first,second}.ts"], globalSetup: "setup.ts", testTimeout: 60_000 }
})
