import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { gunzipSync, gzipSync } from "node:zlib"
import type { GraphiQL } from "@sycorax/graphiql"
import { expect, it, onTestFinished } from "vitest"
import * as Bundle from "../src/internal/bundle.ts"
import * as Site from "../src/internal/site.ts"

const unbuilt = (options: GraphiQL.Options = {}) => {
  const dist = mkdtempSync(join(tmpdir(), "graphiql-"))
  onTestFinished(() => rmSync(dist, { recursive: true }))
  const site = Site.make(options, Bundle.fromFolder(join(dist, "assets")))
  const build = () => {
    mkdirSync(join(dist, "assets"))
    for (const name of ["assets/graphiql-1.js", "assets/style-1.css", "assets/icons-1.ttf", "outside.js"]) {
      writeFileSync(join(dist, `${name}.gz`), gzipSync(name))
    }
  }
  const get = async (url: string, acceptEncoding?: string) => {
    const reply = await site.route("GET", url, acceptEncoding)
    return { ...reply, text: new TextDecoder().decode(reply.body) }
  }
  return { site, build, get }
}

const built = (options?: GraphiQL.Options) => {
  const fixture = unbuilt(options)
  fixture.build()
  return fixture
}

it("says to build while there are no assets, and serves them once there are", async () => {
  const { build, get } = unbuilt()
  expect(await get("/graphiql")).toMatchObject({ status: 503, text: expect.stringContaining("npm run build") })
  build()
  expect(await get("/graphiql")).toMatchObject({ status: 200, headers: { "cache-control": "no-cache" } })
})

it.each([
  ["/graphiql", "/graphiql?next=/a/b"],
  ["/graphiql", "/graphiql/"],
  ["/tools/ide/", "/tools/ide"],
  ["/", "/"]
] as const)("the links of the page at %s lead to its files from %s", async (path, url) => {
  const { get } = built({ path })
  const links = Array.from((await get(url)).text.matchAll(/="(\.[^"]+)"/g), ([, link]) => link)
  const files = await Promise.all(links.map((link) => get(new URL(link, `http://localhost${url}`).pathname)))
  expect(files.map(({ text }) => text)).toEqual(["assets/style-1.css", "assets/graphiql-1.js"])
})

it("options stay text in the page", async () => {
  const { text } = await built({ endpoint: '/a"b', defaultQuery: '"><b>&amp;' }).get("/graphiql")
  expect(text).toContain('data-endpoint="/a&#34;b" data-default-query="&#34;&#62;&#60;b&#62;&#38;amp;">')
})

it.each([
  ["/graphql", "connect-src 'self'"],
  ["https://api.example:8443/graphql", "connect-src 'self' https://api.example:8443 wss://api.example:8443"],
  ["https://a;sandbox/graphql", "connect-src 'self'"]
])("with the endpoint %s, the policy says %s", async (endpoint, directive) => {
  const { headers } = await built({ endpoint }).get("/graphiql")
  expect(headers["content-security-policy"].split("; ")).toContain(directive)
})

it.each(["../outside.js", "..%2Foutside.js", "graphiql-1.js.gz", "constructor", ""])(
  "%j is not a file of the bundle",
  async (name) => expect((await built().get(`/graphiql/assets/${name}`)).status).toBe(404)
)

it.each([
  ["graphiql-1.js", "text/javascript; charset=utf-8"],
  ["style-1.css", "text/css; charset=utf-8"],
  ["icons-1.ttf", "font/ttf"]
])("%s is %s, cached for good", async (name, type) => {
  const { headers } = await built().get(`/graphiql/assets/${name}`)
  expect(headers).toMatchObject({ "content-type": type, "cache-control": expect.stringContaining("immutable") })
})

it("sends gzip only to a client that accepts it", async () => {
  const { get } = built()
  const zipped = await get("/graphiql/assets/style-1.css", "br, gzip;q=0.5")
  expect(zipped.headers).toMatchObject({ "content-encoding": "gzip", vary: "accept-encoding" })
  expect(gunzipSync(zipped.body).toString()).toBe("assets/style-1.css")
  const plain = await get("/graphiql/assets/style-1.css", "br, gzip;q=0")
  expect([plain.headers["content-encoding"], plain.text]).toEqual([undefined, "assets/style-1.css"])
})

it("refuses to be posted to", async () => {
  expect(await built().site.route("POST", "/graphiql")).toMatchObject({ status: 405, headers: { allow: "GET, HEAD" } })
})
