import { Result } from "effect"
import { type GraphQLFieldConfig, type GraphQLObjectType, GraphQLSchema, validateSchema } from "graphql"
import { deriveArguments } from "./arguments.ts"
import { alternativesOf, structOf } from "./ast.ts"
import { deriveErrors } from "./declaredErrors.ts"
import type { Extension, FieldDefinition } from "./definition.ts"
import { InputTypes } from "./inputTypes.ts"
import { OutputTypes } from "./outputTypes.ts"
import { fieldSite, ownName, Registry, type Site } from "./registry.ts"
import { entryPoints, exposingThrown, presenting } from "./resolvers.ts"
import { SchemaFaults } from "./SchemaFaults.ts"

interface Derivation {
  readonly registry: Registry
  readonly inputs: InputTypes
  readonly outputs: OutputTypes
}

/** Derives a standard, valid GraphQLSchema, or else finds every fault. */
export const deriveSchema = (extensions: ReadonlyArray<Extension>): Result.Result<GraphQLSchema, SchemaFaults> => {
  const registry = new Registry()
  const outputs = new OutputTypes(registry)
  const derivation = { registry, outputs, inputs: new InputTypes(registry) }

  const targets = extensions.map((extension) => targetType(derivation, extension))
  // A type's own keys come first, and the fields that extend it after them.
  registry.finish()
  extensions.forEach((extension, i) => {
    const type = targets[i]
    if (type !== undefined) addFields(derivation, type.name, extension)
  })
  registry.finish()

  const [query, mutation] = ["Query", "Mutation"].map((root) =>
    extensions.some(({ target }) => target === root) ? outputs.named(root) : undefined
  )
  if (query === undefined) {
    registry.fault("Query", "An API needs at least one query field. Add one with Api.query.")
  }
  if (registry.faults.length > 0) return Result.fail(new SchemaFaults({ faults: registry.faults }))

  const schema = new GraphQLSchema({ query, mutation })
  const faults = validateSchema(schema).map(({ message }) => ({ coordinate: coordinateIn(message), message }))
  return faults.length > 0 ? Result.fail(new SchemaFaults({ faults })) : Result.succeed(schema)
}

/** graphql-js gives the place of a schema error only in its message, as the first name after the opening words. */
const coordinateIn = (message: string): string =>
  /\b(?:[Tt]ype|Object|argument|field) "?([A-Z_][\w.]*(?:\(\w+:\))?)/.exec(message)?.[1] ?? "schema"

const targetType = (
  { registry, outputs }: Derivation,
  { target, fields }: Extension
): GraphQLObjectType | undefined => {
  if (typeof target === "string") {
    registry.claim(target, `Api.${target.toLowerCase()}`, "the root type")
    return outputs.named(target)
  }
  const { members, wrappers } = alternativesOf(target.ast)
  const name = members.length === 1 && structOf(members[0]) ? ownName(wrappers) : undefined
  if (name !== undefined) return outputs.object(wrappers, { coordinate: `Api.extend(${name})`, name: "Unnamed" })
  registry.fault(
    `Api.extend({ ${Object.keys(fields()).join(", ")} })`,
    'Only a class or a named struct can be extended. Name a struct with .annotate({ identifier: "..." }).'
  )
  return undefined
}

const addFields = (derivation: Derivation, typeName: string, extension: Extension): void => {
  const { registry, outputs } = derivation
  const fields = outputs.fieldsOf(typeName)
  for (const [name, definition] of Object.entries(extension.fields())) {
    const site = fieldSite(typeName, name)
    if (!registry.checkName(name, site.coordinate)) continue
    if (fields.has(name)) registry.fault(site.coordinate, "This field is defined twice. Rename or remove one of them.")
    fields.set(name, deriveField(derivation, definition, site))
  }
}

const deriveField = (
  { registry, inputs, outputs }: Derivation,
  definition: FieldDefinition,
  site: Site
): GraphQLFieldConfig<unknown, unknown> => {
  const { type, present } = outputs.derive(definition.type.ast, site)
  const { args = {}, decode } = definition.args ? deriveArguments(inputs, definition.args, site) : {}
  const exposeError = definition.errors && deriveErrors(registry, definition.errors, site)

  let resolve = definition.resolve
  if (exposeError) resolve = exposingThrown(resolve, exposeError)
  if (present) resolve = presenting(resolve, present)

  return {
    type,
    args,
    description: definition.description,
    deprecationReason: definition.deprecated,
    resolve: entryPoints(resolve, decode),
    extensions: { exposeError }
  }
}
