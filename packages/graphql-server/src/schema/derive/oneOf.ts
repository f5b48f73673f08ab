import type { SchemaAST } from "effect"
import { literalAt, propertiesOf } from "../ast/ast.ts"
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
  const choices = members.map((member): Choice => {
    if (!isTagged) return { member, field: nameOfKey(propertiesOf(member)[0]), form: "bare" }
    const name = ownName([member]) ?? String(literalAt(member, "_tag"))
    return {
      member,
      field: name.charAt(0).toLowerCase() + name.slice(1),
      form: propertiesOf(member).length === 1 ? "flag" : "wrapped"
    }
  })
  return choices.filter(({ field }, i) => {
    const coordinate = `${typeName}.${field}`
    if (choices.findIndex((other) => other.field === field) < i)
      registry.fault(coordinate, "Two members of the union give this field. Rename one of them.")
    return registry.checkName(field, coordinate)
  })
}
