import { Option, Predicate, Redacted, Schema, SchemaAST } from "effect"
import { GraphQLError } from "graphql"
import { alternativesOf, codecOf, literalAt } from "./ast.ts"
import type { Registry, Site } from "./registry.ts"

/** The error that a client sees for a failure, if the field declares that failure. */
export type ExposeError = (failure: unknown) => GraphQLError | undefined

declare module "graphql" {
  // oxlint-disable-next-line no-unused-vars -- a merged declaration must repeat the type parameters
  interface GraphQLFieldExtensions<_TSource, _TContext, _TArgs> {
    /** How the interpreter learns which failures of this field are meant for clients. */
    exposeError?: ExposeError | undefined
  }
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

/** Prepares a field's `errors`. A failure that its own Schema cannot encode counts as undeclared. */
export const deriveErrors = (
  registry: Registry,
  schemas: ReadonlyArray<Schema.Constraint>,
  site: Site
): ExposeError => {
  const declared = schemas
    .flatMap((schema) => alternativesOf(schema.ast).members)
    .map((ast) => {
      const tag = literalAt(ast, "_tag")
      if (tag === undefined) {
        registry.fault(site.coordinate, "A declared error needs a _tag, which is its code. Use Schema.TaggedError.")
      }
      const is = Schema.is(codecOf(SchemaAST.toType(ast)))
      return { code: String(tag), is, encode: Schema.encodeUnknownOption(Schema.toCodecJson(codecOf(ast))) }
    })

  return (failure) => {
    const match = declared.find(({ is }) => is(failure))
    const encoded = match && Option.getOrUndefined(match.encode(failure))
    if (match === undefined || encoded === undefined) return undefined
    const { _tag, ...fields } = withoutSecrets(encoded, failure) as Record<string, unknown>
    const { message } = failure as { readonly message?: unknown }
    return new GraphQLError(typeof message === "string" && message !== "" ? message : match.code, {
      extensions: { code: match.code, ...fields }
    })
  }
}
