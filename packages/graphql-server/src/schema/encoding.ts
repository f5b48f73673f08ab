/**
 * The one way by which a value becomes JSON for a client: custom scalars and declared errors both take it. The Schema
 * is first rewritten so that it shows no secret; see Note [Secrets]. A transformation may put what it is given anywhere,
 * even in a string, so none is ever given a secret: a value that holds one is written in its plain form instead.
 */
import { Option, Predicate, Redacted, Schema, SchemaAST, SchemaGetter, SchemaTransformation } from "effect"
import { represents } from "./annotations.ts"
import { codecOf, copyOf, isOption, optionValue, propertiesOf, structOf, wireOf, withLinks } from "./ast.ts"
import { isClass } from "./models.ts"
import { holdsSecret, isSecret, isSecretKey } from "./secrets.ts"

type AST = SchemaAST.AST

/** A node that checks a value as `ast` does, and then writes `f` of it as `target`. Undefined leaves its key out. */
const writtenAs = (ast: AST, target: AST, f: (value: never) => unknown): AST => {
  const encode = SchemaGetter.transformOptional((value: Option.Option<unknown>) =>
    Option.flatMap(value, (present) => Option.fromUndefinedOr(f(present as never)))
  )
  const transformation = new SchemaTransformation.Transformation(SchemaGetter.passthrough<unknown>(), encode)
  const isOptional = SchemaAST.isOptional(ast) || SchemaAST.isOptional(wireOf(ast))
  const to = isOptional ? Schema.optionalKey(codecOf(target)).ast : target
  return withLinks(SchemaAST.toType(ast), [new SchemaAST.Link(to, transformation)])
}

const mapParts = (ast: AST, f: (part: AST) => AST): AST => {
  switch (ast._tag) {
    case "Declaration":
      return copyOf(ast, { typeParameters: ast.typeParameters.map(f) })
    case "Objects":
      return copyOf(ast, {
        propertySignatures: ast.propertySignatures.map(
          ({ name, type }) => new SchemaAST.PropertySignature(name, f(type))
        ),
        indexSignatures: ast.indexSignatures.map(
          ({ parameter, type }) => new SchemaAST.IndexSignature(parameter, f(type))
        )
      })
    case "Arrays":
      return copyOf(ast, { elements: ast.elements.map(f), rest: ast.rest.map(f) })
    case "Union":
      return copyOf(ast, { types: ast.types.map(f) })
    case "Suspend":
      return copyOf(ast, { thunk: () => f(ast.thunk()) })
    default:
      return ast
  }
}

/** A struct or class without its secret keys, and with the names that the others have on the wire. */
const shownStruct = (ast: AST): AST => {
  const kept = propertiesOf(ast).filter((property) => !isSecretKey(ast, property))
  const target = Schema.Struct(Object.fromEntries(kept.map(({ name, ast }) => [name, codecOf(shown(ast))])))
  return writtenAs(ast, target.ast, (value: Record<string, unknown>) =>
    Object.fromEntries(kept.flatMap(({ key, name }) => (key in value ? [[name, value[key]]] : [])))
  )
}

/** A record without the keys that it names as secret, which its index signature would otherwise show. */
const shownRecord = (ast: SchemaAST.Objects): AST => {
  if (ast.indexSignatures.some(({ parameter }) => holdsSecret(parameter)))
    return writtenAs(ast, Schema.Null.ast, () => null)
  const propertySignatures = ast.propertySignatures.filter(({ type }) => !isSecret(type))
  const secret = new Set(ast.propertySignatures.flatMap(({ name, type }) => (isSecret(type) ? [name] : [])))
  const target = mapParts(copyOf(ast, { encoding: undefined, checks: undefined, propertySignatures }), shown)
  return writtenAs(ast, target, (value: object) =>
    Object.fromEntries(Object.entries(value).filter(([key]) => !secret.has(key)))
  )
}

const shownBody = (ast: AST): AST => {
  if (structOf(ast) !== undefined) return shownStruct(ast)
  if (ast._tag === "Objects") return shownRecord(ast)
  if (isOption(ast) && optionValue(ast) !== ast.typeParameters[0]) {
    const forNone = SchemaAST.isOptional(wireOf(ast)) ? undefined : null
    const target = Schema.NullOr(codecOf(shown(optionValue(ast))))
    return writtenAs(ast, target.ast, (option: Option.Option<unknown>) => Option.getOrElse(option, () => forNone))
  }
  return writtenAs(ast, mapParts(copyOf(ast, { encoding: undefined, checks: undefined }), shown), (value) => value)
}

/** No Schema says what an untyped value holds, so the value itself is searched. */
const scrubbed = (value: unknown): unknown => {
  if (Redacted.isRedacted(value)) return null
  if (Array.isArray(value)) return value.map(scrubbed)
  if (!Predicate.isObject(value)) return value
  const owner: unknown = Object.getPrototypeOf(value)?.constructor
  if (Schema.isSchema(owner) && isClass(owner.ast) && holdsSecret(owner.ast)) return encoderOf(owner.ast)(value)
  if (owner !== Object && owner !== undefined) return value
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined && !Redacted.isRedacted(inner))
  return Object.fromEntries(entries.map(([key, inner]) => [key, scrubbed(inner)]))
}

const isUntyped = (ast: AST): boolean =>
  ["Any", "Unknown", "ObjectKeyword"].includes(ast._tag) || represents(ast, "Json") || represents(ast, "MutableJson")

const rewrite = (ast: AST): AST => {
  if (isSecret(ast)) return writtenAs(ast, Schema.Null.ast, () => null)
  if (isUntyped(ast) && !holdsSecret(ast)) {
    const anything = copyOf(Schema.Unknown.ast, { context: ast.context })
    return writtenAs(anything, ast, (value) => scrubbed(value) ?? null)
  }
  if (holdsSecret(withLinks(ast, []))) return shownBody(ast)
  const links = ast.encoding ?? []
  const last = links.findIndex(({ to }) => holdsSecret(to))
  const kept = links.slice(0, last === -1 ? undefined : last + 1)
  const relinked = kept.map((link) => new SchemaAST.Link(shown(link.to), link.transformation))
  return withLinks(mapParts(ast, shown), relinked)
}

const rewritten = new WeakMap<AST, AST>()

const shown = (ast: AST): AST => {
  if (!rewritten.has(ast)) rewritten.set(ast, rewrite(ast))
  return rewritten.get(ast)!
}

const encoders = new WeakMap<AST, (value: unknown) => unknown>()

/** Checks a value against a Schema, and gives the JSON that a client may see of it. It throws if the value does not fit. */
export const encoderOf =
  (ast: AST) =>
  (value: unknown): unknown => {
    if (!encoders.has(ast)) encoders.set(ast, Schema.encodeUnknownSync(Schema.toCodecJson(codecOf(shown(ast)))))
    return encoders.get(ast)!(value)
  }

/** The same for a value that is written as one of GraphQL's own scalars, and so needs no JSON form. */
export const leafEncoderOf = (ast: AST): ((value: unknown) => unknown) =>
  Schema.encodeUnknownSync(codecOf(holdsSecret(ast) ? ast : shown(ast)))
