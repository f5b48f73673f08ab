import * as G from "graphql"
import { GenerationError, resolveScalars, type ScalarMappings } from "../emit/scalars.ts"
import { banner, identifier, key, quote } from "../emit/text.ts"
import { faultyDefaults } from "../load/defaults.ts"
import { locate } from "../load/loaded.ts"
import {
  allParameter,
  block,
  declareAbstract,
  declareInput,
  declareLeaf,
  declareObject,
  isRoot,
  resolvedFields
} from "./declarations.ts"
import { isValid, printDefinitions } from "./definitions.ts"
import { References } from "./references.ts"

/** Options of `generateServer`. */
export interface ServerOptions {
  /** A scalar without a mapping is `unknown`, and passes as its JSON. `Upload` is the server's own. */
  readonly scalars?: ScalarMappings | undefined
}

/** A scalar named `Upload` is a file of the request, unless a field returns it, which no such file can be. */
const impliedScalars = (schema: G.GraphQLSchema): ScalarMappings => {
  const upload = schema.getType("Upload")
  const returnsIt = (type: G.GraphQLObjectType): boolean =>
    Object.values(type.getFields()).some((field) => G.getNamedType(field.type) === upload)
  return G.isScalarType(upload) && !Object.values(schema.getTypeMap()).filter(G.isObjectType).some(returnsIt)
    ? { Upload: "@sycorax/graphql-server#Upload.Upload" }
    : {}
}

const declareApi = (schema: G.GraphQLSchema, scalars: Iterable<string>): string => {
  const resolved = Object.values(schema.getTypeMap())
    .filter(G.isObjectType)
    .filter((type) => !G.isIntrospectionType(type) && resolvedFields(type, schema).length > 0)
  const signatures = resolved.map(
    (type) => `  readonly ${key(type.name)}: ${type.name}$Resolvers${isRoot(type, schema) ? "" : "<$All>"}`
  )
  const isGeneric = resolved.some((type) => !isRoot(type, schema))
  const definitions = printDefinitions(schema)
  const subscription = schema.getSubscriptionType()
  const services = `$.Services<$R, ${subscription ? quote(subscription.name) : "never"}>`
  return `/** The resolvers, by type and field. */
export interface $Resolvers${isGeneric ? allParameter : ""} ${block(signatures)}

const $definition: $.Definition = {
  assumeValid: ${!isValid(definitions)},
  scalars: {${Array.from(scalars, (name) => ` ${key(name)}: ${identifier(name)}`).join(",")} },
  sdl: [
${definitions.map((definition) => `    ${quote(definition)}`).join(",\n")}
  ]
}

/** The API, which needs the services that its resolvers need. */
export const $api = <$R extends $Resolvers${isGeneric ? "<true>" : ""}>(resolvers: $R): $.Api<${services}> =>
  $.implement($definition, resolvers)
`
}

/** The source of a module with a schema's Effect Schemas, the signatures of its resolvers, and `$api` to join them. */
export const generateServer = (schema: G.GraphQLSchema, options: ServerOptions = {}): string => {
  const faults = faultyDefaults(schema).map((error) => locate(error, "The schema cannot be served"))
  if (faults.length > 0) throw new GenerationError(faults.join("\n"))
  const { imports, schemas } = resolveScalars(schema, { ...impliedScalars(schema), ...options.scalars })
  const references = new References(schema, schemas.keys())
  const types = Object.values(schema.getTypeMap()).filter(
    (type) => !G.isIntrospectionType(type) && !G.isSpecifiedScalarType(type)
  )
  const leaves = [...(schemas.has("ID") ? [G.GraphQLID] : []), ...types.filter(G.isLeafType)]
  const composites = types.flatMap((type) => {
    if (G.isObjectType(type)) return declareObject(type, schema, references)
    if (G.isInputObjectType(type)) return declareInput(type, references)
    return G.isAbstractType(type) ? declareAbstract(type, schema) : []
  })
  const head = [
    `${banner}import * as $ from "@sycorax/graphql-server/generated"`,
    'import { Schema as $Schema } from "effect"',
    ...imports
  ]
  return [
    head.join("\n"),
    ...leaves.map((type) => declareLeaf(type, schemas.get(type.name))),
    ...references.declarations(),
    ...composites,
    declareApi(schema, schemas.keys())
  ].join("\n\n")
}
