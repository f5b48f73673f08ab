import { Result, Schema, SchemaAST } from "effect"
import { GraphQLError } from "graphql"
import { alternativesOf, codecOf, literalAt, propertiesOf } from "./ast.ts"
import { encoderOf } from "./encoding.ts"
import type { Registry, Site } from "./registry.ts"
import { isSecretKey } from "./secrets.ts"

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
    .map((ast) => {
      const tag = literalAt(ast, "_tag")
      if (tag === undefined) {
        registry.fault(site.coordinate, "A declared error needs a _tag, which is its code. Use Schema.TaggedError.")
      }
      const is = Schema.is(codecOf(SchemaAST.toType(ast)))
      const code = String(tag)
      const isSilent = propertiesOf(ast).some((property) => property.key === "message" && isSecretKey(ast, property))
      const messageOf = (failure: unknown): string => {
        const { message } = failure as { readonly message?: unknown }
        return !isSilent && typeof message === "string" && message !== "" ? message : code
      }
      return { ast, code, is, encode: encoderOf(ast), messageOf }
    })

/** The error that a client sees for a declared failure. One that its own Schema cannot encode counts as undeclared. */
export const exposing =
  (declared: ReadonlyArray<DeclaredError>) =>
  (failure: unknown): GraphQLError | undefined => {
    const match = declared.find(({ is }) => is(failure))
    const encoded = match && Result.getOrUndefined(Result.try(() => match.encode(failure)))
    if (match === undefined || encoded === undefined || encoded === null) return undefined
    const { _tag, ...fields } = encoded as Record<string, unknown>
    // The tag is the code even if the error has a field of that name.
    return new GraphQLError(match.messageOf(failure), {
      extensions: Object.assign({ code: match.code }, fields, { code: match.code })
    })
  }
