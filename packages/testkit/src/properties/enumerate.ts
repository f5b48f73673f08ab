import { Schema, SchemaAST } from "effect"
import type { Values } from "./sample.ts"
import { combinations } from "./search.ts"
import type { Domain } from "./types.ts"

const largestDomain = 1_000_000

/** An endless iterable gives an error before it has used up the memory. */
export const collect = <A>(values: Iterable<A>): Array<A> => {
  const all: Array<A> = []
  for (const value of values) {
    if (all.push(value) > largestDomain) throw new RangeError(`A domain may have at most ${largestDomain} values.`)
  }
  return all
}

const absent = Symbol()

const product = (parts: ReadonlyArray<readonly [PropertyKey, SchemaAST.AST]>, path: string): ReadonlyArray<Values> =>
  collect(
    combinations(
      parts.map(([key, ast]) => [
        ...(SchemaAST.isOptional(ast) ? [absent] : []),
        ...candidates(ast, `${path}.${String(key)}`)
      ])
    )
  )

/** The values of this shape, before its checks. */
const candidates = (ast: SchemaAST.AST, path: string): Values => {
  switch (ast._tag) {
    case "Never":
      return []
    case "Null":
      return [null]
    case "Undefined":
    case "Void":
      return [undefined]
    case "Boolean":
      return [false, true]
    case "Literal":
      return [ast.literal]
    case "UniqueSymbol":
      return [ast.symbol]
    case "Enum":
      return [...new Set(ast.enums.map(([, value]) => value))]
    case "Union":
      return [...new Set(ast.types.flatMap((member) => candidates(member, path)))]
    case "Arrays":
      if (ast.rest.length > 0) break
      return product([...ast.elements.entries()], path)
        .filter((items) => !items.includes(absent) || items.slice(items.indexOf(absent)).every((i) => i === absent))
        .map((items) => items.filter((item) => item !== absent))
    case "Objects": {
      if (ast.indexSignatures.length > 0) break
      const fields = ast.propertySignatures.map(({ name, type }) => [name, type] as const)
      return product(fields, path).map((items) =>
        Object.fromEntries(items.flatMap((item, index) => (item === absent ? [] : [[fields[index][0], item]])))
      )
    }
  }
  throw new TypeError(`Cannot enumerate "${path}", of the kind ${ast._tag}. List its values in an array instead.`)
}

/** Every value of a Schema made of literals, booleans, enums, `null`, `undefined`, unions, tuples and structs. */
export const enumerate = <S extends Schema.Constraint>(schema: S): ReadonlyArray<S["Type"]> =>
  candidates(SchemaAST.toType(schema.ast), "value").filter(Schema.is(schema))

export const valuesOf = (domain: Domain): Values =>
  Schema.isSchema(domain) ? enumerate(domain) : collect(domain as Iterable<unknown>)
