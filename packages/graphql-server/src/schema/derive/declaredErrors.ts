import { Result, Schema, SchemaAST } from "effect"
import { GraphQLError } from "graphql"
import { allForClient } from "../../internal/extensions.ts"
import { alternativesOf, codecOf, literalAt, propertiesOf, structOf } from "../ast/ast.ts"
import { encoderOf } from "../ast/encoding.ts"
import { ownName } from "../ast/names.ts"
import { faultOfVariant, isHidden, isSecret, isSecretKey, nodesWithin } from "../ast/secrets.ts"
import { specificFirst } from "../ast/unions.ts"
import { annotationsOn, usesIn } from "../definition/annotations.ts"
import { nameOfKey } from "./keys.ts"
import type { Registry } from "./registry.ts"
import type { Site } from "./sites.ts"

/** One of a field's `errors`. */
export interface DeclaredError {
  readonly ast: SchemaAST.AST
  readonly code: string
  readonly is: (failure: unknown) => boolean
  readonly encode: (failure: unknown) => unknown
  /** The error's own message, unless that is a secret; or else its tag. */
  readonly messageOf: (failure: unknown) => string
}

export const deriveErrors = (
  registry: Registry,
  schemas: ReadonlyArray<Schema.Constraint>,
  site: Site
): ReadonlyArray<DeclaredError> =>
  schemas
    .flatMap((schema) => alternativesOf(schema.ast).members)
    .filter((ast) => !isHidden(ast))
    .map((ast) => {
      const tag = literalAt(ast, "_tag")
      if (tag === undefined) {
        registry.fault(site.coordinate, "A declared error needs a _tag, which is its code. Use Schema.TaggedError.")
      }
      const fault = faultOfVariant(nodesWithin(ast))
      if (fault !== undefined) registry.fault(site.coordinate, fault)
      const is = Schema.is(codecOf(SchemaAST.toType(ast)))
      const code = String(tag)
      const isSilent = propertiesOf(ast).some((property) => property.key === "message" && isSecretKey(ast, property))
      const messageOf = (failure: unknown): string => {
        const { message } = failure as { readonly message?: unknown }
        return !isSilent && typeof message === "string" && message !== "" ? message : code
      }
      return { ast, code, is, encode: encoderOf(ast), messageOf }
    })

/** The declaration that fits a failure most closely, which for an instance of a subclass is the subclass. */
export const matchOf = (declared: ReadonlyArray<DeclaredError>, failure: unknown): DeclaredError | undefined =>
  declared.filter(({ is }) => is(failure)).sort((a, b) => specificFirst(a.ast, b.ast))[0]

/** The error that a client sees for a declared failure. One that its own Schema cannot encode counts as undeclared. */
export const exposing =
  (declared: ReadonlyArray<DeclaredError>) =>
  (failure: unknown): GraphQLError | undefined => {
    const match = matchOf(declared, failure)
    const encoded = match && Result.getOrUndefined(Result.try(() => match.encode(failure)))
    if (match === undefined || encoded === undefined || encoded === null) return undefined
    const { _tag, code, ...fields } = encoded as Record<string, unknown>
    // The tag is the code, so a field of that name takes the first name that is free.
    let name = "_code"
    while (Object.hasOwn(fields, name)) name = `_${name}`
    const extensions = { code: match.code, ...fields, ...(code !== undefined && { [name]: code }) }
    return new GraphQLError(match.messageOf(failure), { extensions: allForClient(extensions) })
  }

/** What the `extensions` of some errors show: keys by their coordinates, and the directives in them as `@name`. */
export const contentsOf = (declared: ReadonlyArray<DeclaredError>): ReadonlyArray<string> =>
  declared
    .flatMap(({ ast }) => nodesWithin(ast))
    .filter((node) => !isSecret(node))
    .flatMap((node) => {
      const name = structOf(node) && ownName([node])
      const keys = name ? propertiesOf(node).filter((property) => !isSecretKey(node, property)) : []
      const uses = usesIn([node.context?.annotations, ...annotationsOn([node])])
      return [...keys.map((key) => `${name}.${nameOfKey(key)}`), ...uses.map(({ definition }) => `@${definition.name}`)]
    })
