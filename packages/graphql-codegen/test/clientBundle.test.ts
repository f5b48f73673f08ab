import { generateClient } from "@sycorax/graphql-codegen"
import { build } from "esbuild"
import { buildClientSchema } from "graphql"
import { readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { gzipSync } from "node:zlib"
import { expect, test } from "vitest"
import { root, scratch } from "../../../test/compile.ts"

const folder = scratch("client-bundle")
const introspection = JSON.parse(readFileSync(join(root, "node_modules/@octokit/graphql-schema/schema.json"), "utf8"))
const github = buildClientSchema(introspection.data ?? introspection, { assumeValid: true })

const bundle = async (imports, effect) => {
  const contents = `${imports}
    import { Effect, Layer } from "effect"
    import { GraphQLProtocol } from "effect/graphql"
    import { FetchHttpClient } from "effect/http"
    const protocol = Layer.provide(GraphQLProtocol.layerHttp({ url: "/graphql" }), FetchHttpClient.layer)
    Effect.runPromise(Effect.provide(${effect}, protocol)).then(console.log)`
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: folder, loader: "ts" },
    conditions: ["@sycorax/source"],
    bundle: true,
    minify: true,
    format: "esm",
    write: false
  })
  return { code: outputFiles[0].text, size: gzipSync(outputFiles[0].contents).length }
}

const bare = await bundle("", "Effect.void")

test.each([{}, { DateTime: "effect#Schema.Date", URI: "string" }])(
  "one query on GitHub's schema adds at most 15 kB to Effect's protocol, with the scalars %o",
  async (scalars) => {
    writeFileSync(join(folder, "github.ts"), generateClient(github, { scalars }))
    const { code, size } = await bundle(
      `import { Client } from "@sycorax/graphql-client"
      import { Query$viewer, User$createdAt, User$url } from "./github.ts"`,
      "Client.query(Query$viewer([User$createdAt, User$url]))"
    )
    console.log("SIZE", size, bare.size)
    expect(code).toContain('"createdAt"')
    expect(size - bare.size).toBeLessThanOrEqual(15_000)
  },
  60_000
)
