import { SchemaAST } from "effect"
import { literalAt, propertiesOf, wireOf } from "../ast/ast.ts"
import { ownName } from "../ast/names.ts"
import { isHidden } from "../ast/secrets.ts"
import { nameOfKey } from "./keys.ts"
import type { Registry } from "./registry.ts"

/**
 * The field of a `@oneOf` input that stands for one member of a union. It is the member's only key ("bare"), holds the
 * member ("wrapped"), or is a Boolean for a member with nothing but its tag ("flag").
 */
export interface Choice {
  readonly member: SchemaAST.AST
  readonly field: string
  readonly form: "bare" | "wrapped" | "flag"
  /**
   * The decoder takes the first member that fits, and one whose key is optional fits anything. These keys, with a value
   * that no Schema takes, keep such members from fitting. The chosen one drops them as it does any key it lacks.
   */
  readonly rivalKeys: Readonly<Record<string, symbol>>
}

const unfit = Symbol("not chosen")

const rivalKeysOf = (all: ReadonlyArray<SchemaAST.AST>, member: SchemaAST.AST): Choice["rivalKeys"] => {
  const own = new Set(propertiesOf(member).map(({ name }) => name))
  const lax = all
    .slice(0, all.indexOf(member))
    .map(propertiesOf)
    .filter((keys) => keys.every(({ ast }) => SchemaAST.isOptional(wireOf(ast))))
  return Object.fromEntries(lax.flat().flatMap(({ name }) => (own.has(name) ? [] : [[name, unfit]])))
}

const fieldOf = (member: SchemaAST.AST, isTagged: boolean): string => {
  if (!isTagged) return nameOfKey(propertiesOf(member)[0])
  const name = ownName([member]) ?? String(literalAt(member, "_tag"))
  return name.charAt(0).toLowerCase() + name.slice(1)
}

export const choicesOf = (
  registry: Registry,
  all: ReadonlyArray<SchemaAST.AST>,
  typeName: string
): ReadonlyArray<Choice> => {
  const members = all.filter((member) => !isHidden(member))
  const isTagged = members.every((member) => literalAt(member, "_tag") !== undefined)
  if (!isTagged && !members.every((member) => propertiesOf(member).length === 1)) {
    // Without a tag the decoder takes the first member that fits, which need not be the one that was chosen.
    registry.fault(
      typeName,
      "The members of an input union must each have a _tag, or else each have one key of its own."
    )
    return []
  }
  const marks = members.map((member) => (isTagged ? literalAt(member, "_tag") : propertiesOf(member)[0].name))
  const shared = marks.find((mark, i) => marks.indexOf(mark) < i)
  if (shared !== undefined && new Set(members.map((member) => fieldOf(member, isTagged))).size === members.length) {
    registry.fault(
      typeName,
      `Two members have the ${isTagged ? "_tag" : "key"} "${shared}", so the decoder cannot tell which was chosen. Give each its own.`
    )
  }
  const choices = members.map((member): Choice => {
    if (!isTagged) return { member, field: fieldOf(member, false), form: "bare", rivalKeys: rivalKeysOf(all, member) }
    return {
      member,
      field: fieldOf(member, true),
      form: propertiesOf(member).length === 1 ? "flag" : "wrapped",
      rivalKeys: {}
    }
  })
  return choices.filter(({ field }, i) => {
    const coordinate = `${typeName}.${field}`
    if (choices.findIndex((other) => other.field === field) < i)
      registry.fault(coordinate, "Two members of the union give this field. Rename one of them.")
    return registry.checkName(field, coordinate)
  })
}
