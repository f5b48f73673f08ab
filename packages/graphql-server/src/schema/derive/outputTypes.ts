/** Which kind of output type a Schema becomes. */
import { Option, SchemaAST } from "effect"
import { getNullableType, GraphQLList } from "graphql"
import * as Ast from "../ast/ast.ts"
import { isRedacted } from "../ast/secrets.ts"
import { refusingHidden } from "../ast/unions.ts"
import { type Annotations, ours } from "../definition/annotations.ts"
import type { Present } from "../resolve/resolvers.ts"
import { AbstractTypes } from "./abstractTypes.ts"
import { explainUnsupported } from "./descriptions.ts"
import { ObjectTypes } from "./objectTypes.ts"
import { type DeriveOutput, eachItem, faulty, nullable, type Output, required, unlessNullish } from "./output.ts"
import { leafOutput } from "./outputLeaves.ts"
import type { Registry } from "./registry.ts"
import { placeholder, type Site } from "./sites.ts"

type AST = SchemaAST.AST

export const kindOf = (wrappers: ReadonlyArray<AST>): Annotations["kind"] => ours(wrappers, "kind")

export class OutputTypes {
  readonly objects: ObjectTypes
  readonly #registry: Registry
  readonly #abstract: AbstractTypes

  constructor(registry: Registry) {
    const derive: DeriveOutput = (ast, site) => this.derive(ast, site)
    this.#registry = registry
    this.objects = new ObjectTypes(registry, derive)
    this.#abstract = new AbstractTypes(registry, this.objects, derive)
  }

  derive(ast: AST, site: Site): Output {
    const alternatives = Ast.alternativesOf(Ast.splitDefault(ast).node)
    const { type, present } = this.#value(alternatives, site)
    const mayBeMissing = SchemaAST.isOptional(ast) || Ast.isNullable(Ast.alternativesOf(SchemaAST.toType(ast)))
    return mayBeMissing ? { type: getNullableType(type), present: unlessNullish(present) } : { type, present }
  }

  #value(alternatives: Ast.Alternatives, site: Site): Output {
    const { members, wrappers } = alternatives
    const only = members.length === 1 ? members[0] : undefined
    if (members.some(isRedacted)) {
      return faulty(
        this.#registry,
        site,
        "A Redacted value is never output. Return the plain value if clients may see it."
      )
    }
    const leaf = leafOutput(this.#registry, alternatives, site)
    if (leaf !== undefined) return leaf
    if (only !== undefined && Ast.isOption(only)) {
      const { type, present } = nullable(this.derive(Ast.optionValue(only), site))
      const unwrap = Option.getOrNull as Present
      const presentValue = unlessNullish(present)
      return { type, present: presentValue ? (option) => presentValue(unwrap(option)) : unwrap }
    }
    const item = only && Ast.itemOf(only)
    if (item !== undefined) {
      const { type, present } = this.#registry.item(site, () => this.derive(item, site)) ?? { type: placeholder }
      return required(new GraphQLList(type), present && eachItem(present))
    }
    const kind = kindOf(wrappers)
    if (kind !== undefined && members.length > 0 && members.every(Ast.structOf)) {
      const type =
        kind === "interface" ? this.#abstract.interface(alternatives, site) : this.#abstract.union(alternatives, site)
      return required(type, only === undefined ? refusingHidden(members) : undefined)
    }
    if (only && Ast.structOf(only)) return required(this.objects.object(wrappers, site))
    if (only?.encoding && (only._tag === "Union" || only._tag === "Suspend")) {
      return this.#value(Ast.decodedAlternativesOf(only), site)
    }
    if (members.length > 1 && members.every(Ast.structOf))
      return required(this.#abstract.union(alternatives, site), refusingHidden(members))
    return faulty(this.#registry, site, explainUnsupported(members))
  }
}
