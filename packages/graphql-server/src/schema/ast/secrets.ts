/**
 * Note [Secrets]
 *
 * A secret is a `Redacted` value, one that is annotated `hidden`, or a key that a `Model.Class` leaves out of its JSON.
 * This file alone decides what is one. Object types leave such keys out, and whatever else is sent to a client is
 * encoded by `encoding.ts`, which takes them out first.
 */
import { SchemaAST } from "effect"
import { oursOn, represents } from "../definition/annotations.ts"
import { alternativesOf, layersOf, propertiesOf, type Property, reachedFrom, structOf } from "./ast.ts"
import { isForDatabase, jsonFieldsOf, variantOf } from "./models.ts"

type AST = SchemaAST.AST

const isMarked = (node: AST): boolean =>
  oursOn(node, "hidden") === true || node.context?.annotations?.["sycorax/hidden"] === true

/** A type that is hidden hides the keys that hold it, so the mark counts wherever it is put. */
export const isHidden = (ast: AST): boolean => layersOf(ast).some(isMarked)

/** Whether the value, or one of its alternatives, is Redacted. */
export const isRedacted = (ast: AST): boolean =>
  layersOf(ast).some((layer) => [layer, ...alternativesOf(layer).members].some((node) => represents(node, "Redacted")))

/** Whether nothing at all of a value may be shown. */
export const isSecret = (ast: AST): boolean =>
  layersOf(ast).some((layer) => isMarked(layer) || represents(layer, "Redacted"))

/** Whether clients never see this key of a struct or class. */
export const isSecretKey = (owner: AST, { key, ast }: Pick<Property, "key" | "ast">): boolean => {
  const json = jsonFieldsOf(owner)
  if (json !== undefined && (!Object.hasOwn(json, key) || isSecret(json[key].ast))) return true
  return isHidden(ast) || isRedacted(ast)
}

const decodedKinds = (ast: AST): string =>
  String(
    alternativesOf(SchemaAST.toType(ast))
      .members.map((member) => (structOf(member) ? "Objects" : member._tag))
      .toSorted()
  )

/**
 * The Schema by which a key is shown. A Model's own Schemas are for the database: they may hold more keys, or store a
 * Boolean as a bit. So each gives way to that of the `json` variant, if that describes the same values and is usable.
 */
export const shownSchemaOf = (
  owner: AST,
  { key, ast }: Pick<Property, "key" | "ast">,
  isUsable: (ast: AST) => boolean = () => true
): AST => {
  const json = jsonFieldsOf(owner)?.[key]?.ast
  // A Model within a Model keeps its own secrets, and its class has annotations that its variant lacks.
  if (json === undefined || json === ast || jsonFieldsOf(ast) !== undefined) return ast
  return decodedKinds(json) === decodedKinds(ast) && isUsable(json) ? json : ast
}

const partsOf = (ast: AST): ReadonlyArray<AST> => {
  switch (ast._tag) {
    case "Declaration":
      return ast.typeParameters
    case "Objects":
      return [
        ...ast.propertySignatures.map(({ type }) => type),
        ...ast.indexSignatures.flatMap(({ parameter, type }) => [parameter, type])
      ]
    case "Arrays":
      return [...ast.elements, ...ast.rest]
    case "Union":
      return ast.types
    case "Suspend":
      return [ast.thunk()]
    default:
      return []
  }
}

export const nodesWithin = (ast: AST): ReadonlyArray<AST> =>
  reachedFrom(ast, (node) => [...partsOf(node), ...(node.encoding ?? []).map(({ to }) => to)])

const hasSensitiveKey = (node: AST): boolean =>
  jsonFieldsOf(node) !== undefined &&
  propertiesOf(node).some((property) => {
    const shown = shownSchemaOf(node, property)
    return isSecretKey(node, property) || (shown !== property.ast && nodesWithin(shown).some(structOf))
  })

/** Why a Schema cannot be shown at all, if one of its nodes is a Model's variant for the database. */
export const faultOfVariant = (nodes: ReadonlyArray<AST>): string | undefined => {
  const found = nodes.find(isForDatabase)
  if (found === undefined) return undefined
  const { model, name } = variantOf(found)!
  return `${model}.${name} is for the database, and does not say which of its keys are sensitive. Use ${model} or ${model}.json.`
}

/** Whether a secret is anywhere inside, on the decoded side or on the way to the wire. */
export const holdsSecret = (ast: AST): boolean =>
  nodesWithin(ast).some((node) => isMarked(node) || represents(node, "Redacted") || hasSensitiveKey(node))

export const holdsRedacted = (ast: AST): boolean => nodesWithin(ast).some((node) => represents(node, "Redacted"))
