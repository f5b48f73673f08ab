import { DataSource } from "@sycorax/effect-query"
import { buildSchema, parse } from "graphql"

/** A schema from SDL. A resolver is a function, or properties to set on the field; `__` names go on the type. */
export const schemaOf = (sdl: string, resolvers = {}) => {
  const schema = buildSchema(sdl)
  for (const [typeName, fields] of Object.entries(resolvers)) {
    const type = schema.getType(typeName)
    for (const [name, resolve] of Object.entries(fields)) {
      if (name.startsWith("__")) type[name.slice(2)] = resolve
      else Object.assign(type.getFields()[name], typeof resolve === "function" ? { resolve } : resolve)
    }
  }
  return schema
}

export const incrementalDirectives = `
  directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
  directive @stream(if: Boolean! = true, label: String, initialCount: Int! = 0) on FIELD
`

export const json = (value: unknown) => JSON.parse(JSON.stringify(value))

export const argsOf = (schema, query: string, more = {}) => ({ schema, document: parse(query), ...more })

/** A source that lists its calls. */
export const counted = (name: string, row: (key) => unknown) => {
  const calls = []
  const load = async (keys) => (calls.push([...keys]), keys.map(row))
  return Object.assign(DataSource.ordered({ name, load }), { calls })
}

export const delay = (ms: number, value?: unknown) => new Promise((resolve) => setTimeout(resolve, ms, value))

export const never = () => new Promise(() => {})

export const range = (length: number) => Array.from({ length }, (_, i) => i)
