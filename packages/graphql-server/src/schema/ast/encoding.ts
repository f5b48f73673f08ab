/**
 * The one way by which a value becomes JSON for a client: custom scalars and declared errors both take it. The Schema
 * is first rewritten so that it shows no secret; see Note [Secrets]. A transformation may put what it is given anywhere,
 * even in a string, so none is ever given a secret: a value that holds one is written in its plain form instead.
 */
import { identity, Option, Redacted, Result, Schema, SchemaAST, SchemaGetter, SchemaTransformation } from "effect"
import { represents } from "../definition/annotations.ts"
import { codecOf, copyOf, isOption, optionValue, propertiesOf, structOf, wireOf, withLinks } from "./ast.ts"
import { isClass } from "./models.ts"
import { holdsSecret, isSecret, isSecretKey, shownSchemaOf } from "./secrets.ts"
import { refusingHidden } from "./unions.ts"

type AST = SchemaAST.AST

/** A node that checks a value as `ast` does, and then writes `f` of it as `target`. Undefined leaves its key out. */
const writtenAs = (ast: AST, target: AST, f: (value: never) => unknown): AST => {
  const encode = SchemaGetter.transformOptional((value: Option.Option<unknown>) =>
    Option.flatMap(value, (present) => Option.fromUndefinedOr(f(present as never)))
  )
  const transformation = new SchemaTransformation.Transformation(SchemaGetter.passthrough<unknown>(), encode)
  const isOptional = SchemaAST.isOptional(ast) || SchemaAST.isOptional(wireOf(ast))
  const to = isOptional ? Schema.optionalKey(codecOf(target)).ast : target
  // Parsing the value as `ast` would drop the keys by which the members of a union within it are told apart.
  const fits = Schema.Unknown.check(Schema.makeFilter(Schema.is(codecOf(SchemaAST.toType(ast)))))
  return withLinks(copyOf(fits.ast, { context: ast.context }), [new SchemaAST.Link(to, transformation)])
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
  const target = Schema.Struct(
    Object.fromEntries(kept.map((property) => [property.name, codecOf(shown(shownSchemaOf(ast, property)))]))
  )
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
  const plain = mapParts(copyOf(ast, { encoding: undefined, checks: undefined }), shown)
  // The encoder takes the first member that fits, which for a hidden value may be one that is shown.
  const refuse = ast._tag === "Union" ? refusingHidden(ast.types) : undefined
  if (refuse === undefined) return writtenAs(ast, plain, identity)
  return writtenAs(ast, Schema.NullOr(codecOf(plain)).ast, (value) => Result.getOrNull(Result.try(() => refuse(value))))
}

/** No Schema says what an untyped value holds, so the value itself is searched. One without a secret stays as it is. */
const scrubbed = (value: unknown, above: ReadonlyArray<unknown> = []): unknown => {
  if (Redacted.isRedacted(value)) return undefined
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value
  if (above.includes(value)) return null
  const owner: unknown = Object.getPrototypeOf(value)?.constructor
  if (Schema.isSchema(owner) && isClass(owner.ast) && isHolder(owner.ast)) return encoderOf(owner.ast)(value)
  const within = [...above, value]
  if (Array.isArray(value)) return value.map((item) => scrubbed(item, within) ?? null)
  // With those that are not enumerable, such as the `cause` of an Error.
  const properties = Object.entries(Object.getOwnPropertyDescriptors(value))
  const cleaned = properties.map(
    ([key, found]) => [key, "value" in found ? { ...found, value: scrubbed(found.value, within) } : found] as const
  )
  if (
    cleaned.every(
      ([, found], i) => !("value" in found) || (found.value === properties[i][1].value && found.value !== undefined)
    )
  )
    return value
  return Object.create(
    Object.getPrototypeOf(value),
    Object.fromEntries(cleaned.filter(([, found]) => !("value" in found) || found.value !== undefined))
  )
}

const holders = new WeakMap<AST, boolean>()

const isHolder = (ast: AST): boolean => holders.get(ast) ?? holders.set(ast, holdsSecret(ast)).get(ast)!

/** As `JSON.stringify` sees a value: a Date is a string, and an instance has its keys. */
const asJson = (value: unknown): unknown => (Schema.is(Schema.Json)(value) ? value : JSON.parse(JSON.stringify(value)))

const isJson = (ast: AST): boolean => represents(ast, "Json") || represents(ast, "MutableJson")

const isUntyped = (ast: AST): boolean => ["Any", "Unknown", "ObjectKeyword"].includes(ast._tag) || isJson(ast)

const rewrite = (ast: AST): AST => {
  if (isSecret(ast)) return writtenAs(ast, Schema.Null.ast, () => null)
  if (isUntyped(ast) && !holdsSecret(ast)) {
    const anything = copyOf(Schema.Unknown.ast, { context: ast.context })
    return writtenAs(anything, ast, (value) => (isJson(ast) ? asJson : identity)(scrubbed(value) ?? null))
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
