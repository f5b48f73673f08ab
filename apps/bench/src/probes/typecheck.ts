import { execFileSync } from "node:child_process"
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import type { Probe } from "../harness/Probe.ts"

const types = 300
const root = join(import.meta.dirname, "../../../..")

/** Each type has a source and a query, and refers to three others, so that all are in one cycle. */
const definitionOf = (n: number): string => {
  const [one, many, maybe] = [1, 7, 31].map((step) => (n + step) % types)
  return `
class T${n} extends Schema.Class<T${n}>("T${n}")({ id: Schema.Int, name${n}: Schema.String, tags: Schema.Array(Schema.String), at: Schema.OptionFromNullOr(Schema.Date) }) {}
const S${n} = DataSource.byKey({ name: "S${n}", load: (ids: ReadonlyArray<number>) => Db.use((db) => db.rows<T${n}>(ids)), key: (row) => row.id })
const A${n} = Api.merge(
  Api.query((field) => ({ t${n}: field(Schema.OptionFromNullOr(T${n}), { args: { id: Schema.Int }, resolve: ({ id }) => S${n}.find(id) }) })),
  Api.extend(T${n}, (field) => ({
    one: field(T${one}, { resolve: (row) => S${one}.get(row.id) }),
    many: field(Schema.Array(T${many}), { args: { first: Schema.Int }, resolve: (row, { first }) => Query.forEach([row.id, first], S${many}.get) }),
    maybe: field(Schema.OptionFromNullOr(T${maybe}), { resolve: (row) => S${maybe}.find(row.name${n}.length) })
  }))
)`
}

const numbers = Array.from({ length: types }, (_, n) => n)
const program = `
import { DataSource, Query } from "@sycorax/effect-query"
import { Api } from "@sycorax/graphql-server"
import { Context, type Effect, Schema } from "effect"
class Db extends Context.Service<Db, { rows<A>(ids: ReadonlyArray<number>): Effect.Effect<Array<A>> }>()("Db") {}
${numbers.map(definitionOf).join("")}
export const api: Api.Api<Db> = Api.merge(${numbers.map((n) => `A${n}`).join(", ")})
`

export const probe: Probe = async () => {
  mkdirSync(join(root, ".scratch"), { recursive: true })
  const folder = mkdtempSync(join(root, ".scratch/typecheck-"))
  try {
    writeFileSync(join(folder, "api.ts"), program)
    writeFileSync(
      join(folder, "tsconfig.json"),
      JSON.stringify({ extends: join(root, "tsconfig.base.json"), compilerOptions: { noEmit: true } })
    )
    const start = performance.now()
    execFileSync(join(root, "node_modules/.bin/tsc"), ["-p", folder], { stdio: "inherit" })
    return [
      {
        what: `type-checking an API of ${types} types`,
        value: (performance.now() - start) / 1000,
        unit: "s",
        atMost: 10
      }
    ]
  } finally {
    rmSync(folder, { recursive: true })
  }
}
