import { Option, Predicate, Redacted, Schema, SchemaAST } from "effect"
import { GraphQLError } from "graphql"
import { alternativesOf, codecOf, literalAt } from "./ast.ts"
import type { Registry, Site } from "./registry.ts"

/** One of a field's `errors`. */
export interface DeclaredError {
  readonly ast: SchemaAST.AST
  readonly code: string
  readonly is: (failure: unknown) => boolean
  readonly encode: (failure: unknown) => Option.Option<unknown>
}

/** An error's own message, or else its tag. */
export const messageOf = (failure: unknown): string => {
  const { message, _tag } = failure as { readonly message?: unknown; readonly _tag?: unknown }
  return typeof message === "string" && message !== "" ? message : String(_tag)
}

/** Encoding reveals a Redacted value, so whatever was one before encoding is left out. */
const withoutSecrets = (encoded: unknown, decoded: unknown): unknown => {
  if (Redacted.isRedacted(decoded) || (Option.isOption(decoded) && Option.exists(decoded, Redacted.isRedacted))) {
    return undefined
  }
  if (!Predicate.isObjectKeyword(encoded) || !Predicate.isObjectKeyword(decoded)) return encoded
  const clean = (value: unknown, key: string | number): unknown => withoutSecrets(value, Reflect.get(decoded, key))
  if (Array.isArray(encoded)) return encoded.map(clean)
  const entries = Object.entries(encoded).map(([key, value]) => [key, clean(value, key)])
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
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
      return { ast, code: String(tag), is, encode: Schema.encodeUnknownOption(Schema.toCodecJson(codecOf(ast))) }
    })

/** The error that a client sees for a declared failure. One that its own Schema cannot encode counts as undeclared. */
export const exposing =
  (declared: ReadonlyArray<DeclaredError>) =>
  (failure: unknown): GraphQLError | undefined => {
    const match = declared.find(({ is }) => is(failure))
    const encoded = match && Option.getOrUndefined(match.encode(failure))
    if (match === undefined || encoded === undefined) return undefined
    const { _tag, ...fields } = withoutSecrets(encoded, failure) as Record<string, unknown>
    // The tag is the code even if the error has a field of that name.
    return new GraphQLError(messageOf(failure), {
      extensions: Object.assign({ code: match.code }, fields, { code: match.code })
    })
  }
