import { gzipSync } from "node:zlib"
import { build } from "esbuild"
import { expect, it } from "vitest"

const bundle = async (program: string) => {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `import { Effect } from "effect"\n${program}`, resolveDir: import.meta.dirname },
    conditions: ["@sycorax/source"],
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    metafile: true,
    write: false
  })
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs)
  return {
    size: gzipSync(outputFiles[0].contents).length,
    files: inputs.flatMap(([file, { bytesInOutput }]) => (bytesInOutput > 0 ? [file] : []))
  }
}

it("adds at most 25 kB to Effect for one source and one query, and nothing of the other modules", async () => {
  const bare = await bundle("Effect.runPromise(Effect.void).then(console.log)")
  const { size, files } = await bundle(`
    import { DataSource, Query } from "@sycorax/effect-query"
    const Sizes = DataSource.ordered({ name: "Sizes", load: async (keys) => keys.map(() => keys.length) })
    Effect.runPromise(Query.run(Query.forEach([1, 2, 3], Sizes.get))).then(console.log)`)

  expect(files).toContainEqual(expect.stringMatching(/batching\/batch\.ts$/))
  expect(files.filter((file) => /Schema|SharedCache|Relation|Transaction|Cron|DateTime|\/sql\//i.test(file))).toEqual(
    []
  )
  expect(size - bare.size).toBeLessThanOrEqual(25_000)
})
