/** Which Schema stands for a custom scalar. */
import { type GraphQLSchema, isScalarType, isSpecifiedScalarType } from "graphql"
import { quote } from "./text.ts"

/**
 * By the name of a scalar: `module#export`, such as `./money.ts#Money` or `effect#Schema.DateFromString`, with the
 * module as the generated file would import it; or `string`, `number` or `boolean`.
 */
export type ScalarMappings = Readonly<Record<string, string>>

/** An option does not fit the schema, or the schema cannot be written as code. */
export class GenerationError extends Error {
  override readonly name = "GenerationError"
}

const shorthands = new Map([
  ["string", "effect#Schema.String"],
  ["number", "effect#Schema.Finite"],
  ["boolean", "effect#Schema.Boolean"]
])

export interface Scalars {
  /** Lines for the top of the file. */
  readonly imports: ReadonlyArray<string>
  /** For each mapped scalar, an expression for its Schema, which `typeof` takes too. */
  readonly schemas: ReadonlyMap<string, string>
}

export const resolveScalars = (schema: GraphQLSchema, mappings: ScalarMappings = {}): Scalars => {
  const aliases = new Map<string, string>()
  const schemas = new Map<string, string>()
  for (const name of Object.keys(mappings).toSorted()) {
    const type = schema.getType(name)
    if (!isScalarType(type) || (isSpecifiedScalarType(type) && name !== "ID")) {
      throw new GenerationError(`There is a mapping for "${name}", but the schema has no such custom scalar.`)
    }
    const target = shorthands.get(mappings[name]) ?? mappings[name]
    const [, module, exported, rest] = /^(.+)#([A-Za-z_$][\w$]*)((?:\.[A-Za-z_$][\w$]*)*)$/.exec(target) ?? []
    if (module === undefined) {
      throw new GenerationError(
        `The mapping of "${name}" must be module#export, string, number or boolean, but it is "${target}".`
      )
    }
    // Through one of Effect's index modules, esbuild would keep the whole of `Schema`.
    const isOfIndex = /^effect(\/[a-z-]+)*$/.test(module) && /^[A-Z]/.test(exported) && rest !== ""
    const line = isOfIndex
      ? `* as % from ${quote(`${module}/${exported}`)}`
      : `{ ${exported} as % } from ${quote(module)}`
    if (!aliases.has(line)) aliases.set(line, `$scalar${aliases.size + 1}`)
    schemas.set(name, `${aliases.get(line)}${rest}`)
  }
  return { imports: Array.from(aliases, ([line, alias]) => `import ${line.replace("%", () => alias)}`), schemas }
}
