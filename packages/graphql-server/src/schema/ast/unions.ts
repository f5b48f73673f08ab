import { Schema, type SchemaAST } from "effect"
import { codecOf, literalAt, propertiesOf, structOf } from "./ast.ts"
import { classOf, isClass } from "./models.ts"
import { isHidden } from "./secrets.ts"

export type ResolveType = (value: unknown) => string | undefined

/**
 * Finds the cheapest way from a value to the name of its member: a key whose literal differs in each, such as `_tag`,
 * or else the value's class. Undefined if the members could be confused.
 */
export const discriminate = (
  members: ReadonlyArray<SchemaAST.AST>,
  names: ReadonlyArray<string>
): ResolveType | undefined => {
  if (members.length <= 1) return () => names[0]
  const fitsNone = (hint: string): never => {
    throw new TypeError(`The result is none of ${names.join(", ")}. ${hint}`)
  }
  for (const { key } of propertiesOf(members[0])) {
    const nameByLiteral = new Map<unknown, string>(members.map((member, i) => [literalAt(member, key), names[i]]))
    if (nameByLiteral.size === members.length && !nameByLiteral.has(undefined)) {
      return (value) =>
        nameByLiteral.get((value as Record<string, unknown>)[key]) ??
        fitsNone(`Its "${String(key)}" must say which it is.`)
    }
  }
  if (!members.every((member) => isClass(member) || literalAt(member, "_tag") !== undefined)) return undefined
  const byShape = shapesOf(members, names)
  return (value) => byShape(value) ?? fitsNone("Build a class with new, or give each member a _tag.")
}

const depthOf = (prototype: object | null | undefined): number =>
  prototype ? 1 + depthOf(Object.getPrototypeOf(prototype)) : 0

/** An instance of a subclass fits its base class too, so a subclass is asked first, as is a struct with more keys. */
export const specificFirst = (a: SchemaAST.AST, b: SchemaAST.AST): number =>
  propertiesOf(b).length - propertiesOf(a).length || depthOf(classOf(b)?.prototype) - depthOf(classOf(a)?.prototype)

const shapesOf = (members: ReadonlyArray<SchemaAST.AST>, names: ReadonlyArray<string>): ResolveType => {
  const guards = members
    .map((member, i) => ({ member, name: names[i], is: Schema.is(codecOf(member)) }))
    .toSorted((a, b) => specificFirst(a.member, b.member))
  return (value) => guards.find(({ is }) => is(value))?.name
}

/** Throws for a value of a hidden member, which could otherwise pass for one that is shown. Undefined if none is hidden. */
export const refusingHidden = (all: ReadonlyArray<SchemaAST.AST>): ((value: unknown) => unknown) | undefined => {
  const hidden = all.filter(isHidden)
  if (hidden.length === 0) return undefined
  const members = [...hidden, ...all.filter((member) => !hidden.includes(member))]
  const names = members.map((member) => (hidden.includes(member) ? "hidden" : "shown"))
  const kindOf = (members.every(structOf) ? discriminate(members, names) : undefined) ?? shapesOf(members, names)
  return (value) => {
    if (kindOf(value) === "hidden") throw new TypeError("The result is a member of its type that is annotated hidden.")
    return value
  }
}
