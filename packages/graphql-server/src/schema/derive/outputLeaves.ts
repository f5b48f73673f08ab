import { SchemaAST } from "effect"
import * as Ast from "../ast/ast.ts"
import { encoderOf, leafEncoderOf } from "../ast/encoding.ts"
import { faultOfVariant, holdsRedacted, holdsSecret, isHidden, nodesWithin } from "../ast/secrets.ts"
import { refusingHidden } from "../ast/unions.ts"
import { customScalar, effectScalar, leafType } from "./leafTypes.ts"
import { faulty, nullable, type Output, required } from "./output.ts"
import type { Registry } from "./registry.ts"
import type { Site } from "./sites.ts"

/** The scalar or enum that a result is written as, with its encoding. Undefined if it is none. */
export const leafOutput = (registry: Registry, alternatives: Ast.Alternatives, site: Site): Output | undefined => {
  const { members } = alternatives
  const only = members.length === 1 ? members[0] : undefined
  const custom = customScalar(registry, alternatives, site)
  if (custom !== undefined && members.some(holdsRedacted)) {
    return faulty(
      registry,
      site,
      `The scalar "${custom}" holds a Redacted value, which is never output. Give results a Schema without it.`
    )
  }
  if (custom === undefined && only !== undefined && Ast.isOption(only)) return undefined
  const known = custom === undefined ? effectScalar(registry, alternatives, site) : undefined
  if (known !== undefined) return required(known.type)

  const leaf = custom ?? leafType(registry, alternatives, site)
  if (leaf !== undefined) {
    const whole = only ?? new SchemaAST.Union(members)
    if (custom === undefined && members.some((member) => !isHidden(member) && holdsSecret(member))) {
      return faulty(
        registry,
        site,
        `This value would be written as one ${leaf} with the secret keys that it holds. Hide it, or give results a Schema without them.`
      )
    }
    const fault = faultOfVariant(nodesWithin(whole))
    if (fault !== undefined) return faulty(registry, site, fault)
    const isPlain = members.every((member) => SchemaAST.toType(member) === member)
    const encode = custom ? encoderOf(whole) : isPlain ? undefined : leafEncoderOf(whole)
    const refuse = only === undefined ? refusingHidden(members) : undefined
    const output = required(leaf, refuse && encode ? (value) => encode(refuse(value)) : (refuse ?? encode))
    const encodesToNull = members.some((member) => Ast.isNullable(Ast.alternativesOf(SchemaAST.toEncoded(member))))
    return encodesToNull ? nullable(output) : output
  }

  return undefined
}
