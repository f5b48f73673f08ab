// Serves the examples of docs/guides/hosts.md on the runtimes that they are for.
import { build } from "esbuild"
import { serverAudits } from "graphql-http"
import { createClient } from "graphql-sse"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { createRequire } from "node:module"
import { createServer } from "node:net"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest"

const root = join(import.meta.dirname, "..")
const guide = readFileSync(join(root, "docs/guides/hosts.md"), "utf8")
const exampleUnder = (heading: string) => guide.split(`${heading}\n`)[1].match(/```[jt]s\n(.*?)```/s)[1]

const app = await build({
  stdin: { contents: exampleUnder("# Express, Fastify and other hosts"), loader: "ts", resolveDir: root },
  write: false,
  bundle: true,
  format: "esm",
  external: ["node:*"],
  conditions: ["@sycorax/source"]
})

/** A binary is in the package for this platform. Where npm runs install scripts, Bun's has moved it to its own. */
const binaryOf = (name: string, path: string) => {
  const require = createRequire(import.meta.url)
  const packages = Object.keys(require(`${name}/package.json`).optionalDependencies)
  for (const platform of packages.toSorted((a, b) => a.length - b.length)) {
    try {
      const binary = join(dirname(require.resolve(`${platform}/package.json`)), path)
      return existsSync(binary) ? binary : join(root, "node_modules/.bin", name)
    } catch {
      continue
    }
  }
  throw new Error(`None of ${packages.join(", ")} is installed.`)
}

const freePort = async () => {
  const server = createServer().listen(0, "127.0.0.1")
  await once(server, "listening")
  const { port } = server.address()
  await once(server.close(), "close")
  return port
}

const workerConfig = (port: number) => `
  using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (
    services = [(name = "main", worker = (
      modules = [(name = "main.js", esModule = embed "main.js"), (name = "app.js", esModule = embed "app.js")],
      compatibilityDate = "2026-01-01",
      compatibilityFlags = ["nodejs_compat"]
    ))],
    sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")]
  );`

describe.each([
  { name: "bun", heading: "Bun", path: "bin/bun", args: ["main.js"] },
  { name: "deno", heading: "Deno", path: "deno", args: ["run", "--allow-net", "--allow-env", "main.js"] },
  { name: "workerd", heading: "Cloudflare Workers", path: "bin/workerd", args: ["serve", "config.capnp"] }
])("$name", ({ name, heading, path, args }) => {
  let folder, child, exited, url
  let output = ""

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "sycorax-runtime-"))
    const port = await freePort()
    url = `http://127.0.0.1:${port}/graphql`
    const main = exampleUnder(`## ${heading}`).replace("port: 4000", `hostname: "127.0.0.1", port: ${port}`)
    writeFileSync(join(folder, "app.js"), app.outputFiles[0].contents)
    writeFileSync(join(folder, "main.js"), main.replace("./app.ts", "./app.js"))
    writeFileSync(join(folder, "config.capnp"), workerConfig(port))
    const env = { ...process.env, DENO_DIR: folder, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" }
    child = spawn(binaryOf(name, path), args, { cwd: folder, env })
    exited = once(child, "exit")
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text))
    await vi.waitFor(
      () => fetch(`${url}?query={hello}`).catch(() => Promise.reject(new Error(`${name} does not answer.\n${output}`))),
      { timeout: 15_000, interval: 50 }
    )
  })

  afterAll(async () => {
    child?.kill("SIGKILL")
    await exited
    rmSync(folder, { recursive: true, force: true })
  })

  const subscribe = () => createClient({ url, retryAttempts: 0 }).iterate({ query: "subscription { seconds }" })

  test("passes the audits of GraphQL over HTTP", async () => {
    const results = await Promise.all(serverAudits({ url }).map(({ fn }) => fn()))
    expect(results.length).toBeGreaterThan(50)
    expect(results.filter(({ status }) => status !== "ok").map(({ name, reason }) => `${name}: ${reason}`)).toEqual([])
  })

  test("sends the events of a subscription while it runs", async () => {
    const events = subscribe()
    expect([(await events.next()).value, (await events.next()).value]).toEqual([
      { data: { seconds: 0 } },
      { data: { seconds: 1 } }
    ])
    await events.return()
  })

  test.skipIf(name === "workerd")(
    "ends a subscription without completing it on SIGTERM, and exits",
    async () => {
      const events = subscribe()
      await events.next()
      child.kill("SIGTERM")
      await expect(Array.fromAsync(events)).rejects.toThrow("Connection closed while having active streams")
      expect(await exited).toEqual([0, null])
    },
    10_000
  )
})
