import { globSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path/posix"
import { expect, test } from "vitest"
import { root } from "./compile.ts"

/** Every import of the packages' source, with a relative one resolved. Paths are as `graphql-server/schema/build.ts`. */
const imports = globSync("*/src/**/*.ts", { cwd: join(root, "packages") }).flatMap((path) => {
  const file = path.replaceAll("\\", "/").replace("/src/", "/")
  const source = readFileSync(join(root, "packages", path), "utf8")
  return Array.from(
    source.matchAll(/^(?:import|export) [^"=]*?from "(.+)"$|\bimport\("(.+?)"\)/gm),
    ([, fixed, dynamic]) => {
      const target = fixed ?? dynamic
      return { file, target: target.startsWith(".") ? join(dirname(file), target) : target }
    }
  )
})

const server = (folders: string) => new RegExp(`^graphql-server/(${folders})`)

test.each([
  ["the engine needs only effect", /^effect-query\//, /^(?!effect(\/|$)|effect-query\/)/],
  [
    "the client knows neither the server nor graphql-js",
    /^graphql-client\//,
    /^(?!effect(\/|$)|graphql-client\/|@sycorax\/effect-query(\/batching)?$)/
  ],
  ["the executor stands alone", server("executor/"), server("(?!executor/|internal/)")],
  ["what all parts share knows none of them", server("internal/"), server("(?!internal/)")],
  [
    "the schema does not know what runs it",
    server("schema/"),
    server("executor|interpreter|transport|node|wrappers|federation")
  ],
  [
    "the interpreter does not know its transports or wrappers",
    server("interpreter/"),
    server("transport|node|wrappers|federation")
  ],
  [
    "the transports go through the interpreter",
    server("transport/|node/"),
    server("executor|schema|wrappers|federation")
  ],
  ["the wrappers use the public API", server("wrappers/"), server("(?!wrappers/|internal/|[A-Z]\\w+\\.ts|index\\.ts)")],
  ["federation does not reach into execution", server("federation/"), server("executor|interpreter|transport")],
  [
    "the plugins need the executor, and not their hosts",
    server("envelop/|apollo/"),
    /^(?!(effect|graphql)$|graphql-server\/(envelop|apollo|executor|internal)\/)/
  ],
  ["only the gateway needs its optional peer", server("(?!gateway/)"), /^(@graphql-tools|graphql-server\/gateway)/],
  [
    "one file reaches past the index of graphql-js",
    /^(?!graphql-server\/internal\/versions\/privateParts)/,
    /^graphql\//
  ],
  ["only the executor drives the engine", server("(?!executor/)"), /effect-query\/driver/],
  ["only the Node listener needs Node", server("(?!node/)"), /^(node:|ws$)/],
  [
    "the testkit's root needs no optional peer",
    /^testkit\/(?!query|graphql|fixtures|kafka)/,
    /^(@sycorax|graphql|testkit\/(query|graphql|fixtures|kafka))/
  ]
])("%s", (_, from, forbidden) => {
  const own = imports.filter(({ file }) => from.test(file))
  expect(own.length).toBeGreaterThan(0)
  expect(own.filter(({ target }) => forbidden.test(target))).toEqual([])
})

test("the phases of a schema import only those before them", () => {
  const phases = ["draft", "definition", "ast", "resolve", "derive", "import", "transform", "build"]
  const phaseOf = (file: string) => phases.indexOf(/^graphql-server\/schema\/(\w+)\//.exec(file)?.[1])
  const own = imports.filter(({ file }) => file.startsWith("graphql-server/schema/"))
  expect(own.filter(({ file, target }) => phaseOf(file) < Math.max(0, phaseOf(target)))).toEqual([])
})

/** The files that can be reached from one, by imports of values or of types. */
const reachedFrom = (start: string): Set<string> => {
  const reached = new Set([start])
  for (const file of reached) for (const target of targets.get(file) ?? []) reached.add(target)
  return reached
}
const targets = new Map(
  Array.from(
    Map.groupBy(imports, ({ file }) => file),
    ([file, own]) => [file, own.map(({ target }) => target)]
  )
)

test("no circle of imports has more than four files", () => {
  const reach = new Map(Array.from(targets.keys(), (file) => [file, reachedFrom(file)]))
  const circles = Array.from(reach, ([file, reached]) =>
    [...reached].filter((other) => reach.get(other)?.has(file)).sort()
  )
  expect(circles.some((circle) => circle.length > 1)).toBe(true)
  const large = circles.filter((circle) => circle.length > 4)
  expect([...new Set(large.map((circle) => circle.join(", ")))]).toEqual([])
})

// Otherwise a project that emits declarations cannot name an inferred type, such as the result of `get`.
test("every namespace is also a subpath", () => {
  const missing = globSync("packages/*/package.json", { cwd: root }).flatMap((manifest) => {
    const read = (path: string) => readFileSync(join(root, dirname(manifest), path), "utf8")
    const { name, exports } = JSON.parse(read("package.json"))
    return Object.entries(exports)
      .filter(([, target]) => typeof target === "object")
      .flatMap(([entry, target]) =>
        Array.from(read(target["@sycorax/source"]).matchAll(/export \* as (\w+)/g), ([, each]) => `${entry}/${each}`)
      )
      .filter((subpath) => !(subpath in exports))
      .map((subpath) => `${name} ${subpath}`)
  })
  expect(missing).toEqual([])
})
