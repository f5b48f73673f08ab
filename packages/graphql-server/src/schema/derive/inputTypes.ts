/** Arguments, input objects and input lists, which follow the encoded side of their Schemas. */
import { identity, Option, Redacted, Schema, SchemaAST } from "effect"
import {
  getNullableType,
  GraphQLBoolean,
  GraphQLID,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLList,
  GraphQLNonNull
} from "graphql"
import type { GraphQLNullableInputType } from "../../internal/versions/types.ts"
import * as Ast from "../ast/ast.ts"
import { holdsSecret, isHidden } from "../ast/secrets.ts"
import { ours, represents, textAnnotation, usesOn } from "../definition/annotations.ts"
import { extensionsWith } from "../draft/meta.ts"
import { constantDefault } from "./defaults.ts"
import { explainUnsupported } from "./descriptions.ts"
import { aboutKey, nameOfKey } from "./keys.ts"
import { customScalar, effectScalar, leafType } from "./leafTypes.ts"
import { choicesOf } from "./oneOf.ts"
import type { Registry } from "./registry.ts"
import type { KnownScalar } from "./scalars.ts"
import { fieldSite, placeholder, type Site } from "./sites.ts"

type AST = SchemaAST.AST

/** Turns a value that GraphQL has coerced into the one that the Schema decodes. */
export type Adapt = (value: unknown) => unknown

interface Input {
  readonly type: GraphQLInputType
  readonly adapt: Adapt
}

/** The arguments of a field, or the fields of an input object. */
export interface InputFields {
  readonly configs: Record<string, GraphQLInputFieldConfig>
  readonly adapt: Adapt
}

const required = (type: GraphQLNullableInputType, adapt: Adapt = identity): Input => ({
  type: new GraphQLNonNull(type),
  adapt
})

/** GraphQL hands over every ID as a string. Any but an integer that a number holds exactly is left for the Schema to refuse. */
const numericId: Adapt = (id) => (/^-?\d+$/.test(id as string) && Number.isSafeInteger(Number(id)) ? Number(id) : id)

/** The scalar has read a decoded value. It is encoded again, so that the Schema sees it and applies its checks. */
const reencode = (ast: AST, { toDecoded = identity }: KnownScalar): Adapt => {
  const encode = Schema.encodeUnknownSync(Ast.codecOf(ast), { disableChecks: true })
  return (value) => encode(toDecoded(value as never))
}

/** Derives input types, each named type once. */
export class InputTypes {
  readonly #registry: Registry
  readonly #objects = new Map<object, Map<string, Input>>()

  constructor(registry: Registry) {
    this.#registry = registry
  }

  /** Derives the keys of a struct or class as arguments or input fields. */
  fields(
    struct: AST,
    siteOf: (name: string) => Site,
    location: "ARGUMENT_DEFINITION" | "INPUT_FIELD_DEFINITION"
  ): InputFields {
    const configs: Record<string, GraphQLInputFieldConfig> = {}
    const adapters: Array<{ name: string; key: string; adapt: Adapt; isOptional: boolean }> = []
    for (const property of Ast.propertiesOf(struct)) {
      const { name: key, ast } = property
      const name = nameOfKey(property)
      const site = siteOf(name)
      const wire = Ast.wireOf(ast)
      const isOptional = SchemaAST.isOptional(wire)
      if (property.key === "_tag" && wire._tag === "Literal") {
        adapters.push({ name, key, adapt: () => wire.literal, isOptional })
      } else if (isHidden(ast)) {
        if (!isOptional)
          this.#registry.fault(
            site.coordinate,
            "A client cannot give a hidden input. Make it optional, or give it a default."
          )
      } else if (this.#registry.checkName(name, site.coordinate)) {
        const { node, defaultLink } = Ast.splitDefault(ast)
        const { type, adapt } = this.derive(node, site, isOptional)
        const { uses, ...about } = aboutKey(ast, type)
        const extensions = extensionsWith({
          key,
          nullIsAbsent: !Ast.alternativesOf(SchemaAST.toEncoded(node)).acceptsNull,
          directives: this.#registry.directives.place(uses, location, site.coordinate)
        })
        const shownDefault = defaultLink && !holdsSecret(ast) ? constantDefault(defaultLink, type) : undefined
        configs[name] = { type, ...about, ...shownDefault, extensions }
        adapters.push({ name, key, adapt, isOptional })
      }
    }
    const adapt: Adapt = (object) => {
      const adapted: Record<string, unknown> = {}
      for (const { name, key, adapt, isOptional } of adapters) {
        const given = Object.hasOwn(object as object, name) ? (object as Record<string, unknown>)[name] : undefined
        if (isOptional && given === undefined) continue
        const value = adapt(given)
        if (!isOptional || value !== undefined) adapted[key] = value
      }
      return adapted
    }
    return { configs, adapt }
  }

  /** GraphQL lets a client send null wherever it may send nothing, so each stands in where the other is refused. */
  derive(ast: AST, site: Site, isOptional = false, outer: ReadonlyArray<AST> = []): Input {
    const alternatives = Ast.alternativesOf(ast)
    const input = this.#value({ ...alternatives, wrappers: [...outer, ...alternatives.wrappers] }, site)
    const wire = Ast.alternativesOf(SchemaAST.toEncoded(ast))
    if (!isOptional && !Ast.isNullable(wire)) return input

    const takesNull = wire.members.some((member) => represents(member, "Option"))
    const forNull = wire.acceptsNull ? null : takesNull ? Option.none() : undefined
    const forAbsent = wire.acceptsUndefined ? undefined : forNull
    return {
      type: getNullableType(input.type),
      adapt: (value) => (value === undefined ? forAbsent : value === null ? forNull : input.adapt(value))
    }
  }

  #value(alternatives: Ast.Alternatives, site: Site): Input {
    const { members, wrappers } = alternatives
    const only = members.length === 1 ? members[0] : undefined
    const custom = customScalar(this.#registry, alternatives, site)
    if (custom !== undefined) return required(custom)
    const known = effectScalar(this.#registry, alternatives, site)
    if (known !== undefined) return required(known.type, reencode(only!, known))
    if (members.length > 0 && members.every(Ast.structOf) && (only === undefined || ours(wrappers, "kind") === "union"))
      return this.#oneOf(alternatives, site)
    if (only && Ast.wireKeysOf(only)) return this.#object(wrappers, site)
    if (only?.encoding) return this.derive(only.encoding.at(-1)!.to, site, false, wrappers)

    if (only?._tag === "Declaration" && represents(only, "Option")) {
      const { type, adapt } = this.derive(only.typeParameters[0], site)
      return { type: getNullableType(type), adapt: (value) => Option.map(Option.fromNullishOr(value), adapt) }
    }
    if (only?._tag === "Declaration" && represents(only, "Redacted")) {
      const { type, adapt } = this.derive(only.typeParameters[0], site)
      const options = (only.annotations!.representation as { payload: { label?: string } | null }).payload
      return { type, adapt: (value) => Redacted.make(adapt(value), { label: options?.label }) }
    }

    const leaf = leafType(this.#registry, alternatives, site)
    if (leaf !== undefined) return required(leaf, leaf === GraphQLID && only?._tag === "Number" ? numericId : identity)

    const item = only && Ast.itemOf(only)
    if (item !== undefined) {
      const { type, adapt } = this.#registry.item(site, () => this.derive(item, site)) ?? required(placeholder)
      return required(new GraphQLList(type), (items) => (items as Array<unknown>).map((value) => adapt(value)))
    }
    this.#registry.fault(site.coordinate, explainUnsupported(members))
    return { type: placeholder, adapt: identity }
  }

  /** The input type of a struct or class, which is the last of `nodes`. */
  #object(nodes: ReadonlyArray<AST>, site: Site): Input {
    const ast = nodes.at(-1)!
    const body = Ast.structOf(ast)!.propertySignatures
    return this.#named(nodes, body, Ast.wireKeysOf(ast)!.map(String), site, false, (name) =>
      this.fields(ast, (field) => fieldSite(name, field), "INPUT_FIELD_DEFINITION")
    )
  }

  /** A union of structs is an input of which exactly one field is given. */
  #oneOf({ members, wrappers }: Ast.Alternatives, site: Site): Input {
    const own = wrappers.filter((node) => !members.includes(node))
    const outer = own.at(-1)!
    return this.#named(own, outer._tag === "Union" ? outer.types : outer, [], site, true, (name) => {
      const configs: InputFields["configs"] = {}
      const adapters = new Map<string, Adapt>()
      const rivals = new Map<string, object>()
      for (const { member, field, form, rivalKeys } of choicesOf(this.#registry, members, name)) {
        rivals.set(field, rivalKeys)
        if (form === "wrapped") {
          const { type, adapt } = this.#object([member], fieldSite(name, field))
          configs[field] = { type: getNullableType(type) }
          adapters.set(field, (given) => adapt((given as Record<string, unknown>)[field]))
        } else {
          const fields = this.fields(member, (key) => fieldSite(name, key), "INPUT_FIELD_DEFINITION")
          const config = form === "flag" ? { type: GraphQLBoolean } : fields.configs[field]
          if (config !== undefined) configs[field] = { ...config, type: getNullableType(config.type) }
          adapters.set(field, fields.adapt)
        }
      }
      const adapt: Adapt = (given) => {
        const [field] = Object.keys(given as object)
        return { ...rivals.get(field), ...(adapters.get(field)!(given) as object) }
      }
      return { configs, adapt }
    })
  }

  #named(
    nodes: ReadonlyArray<AST>,
    body: object,
    keys: ReadonlyArray<string>,
    site: Site,
    isOneOf: boolean,
    define: (name: string) => InputFields
  ): Input {
    const given = ours(nodes, "inputName")
    const name =
      given !== undefined && this.#registry.checkName(given, site.coordinate)
        ? given
        : this.#registry.nameOf(nodes, body, site).replace(/(?:Input)?$/, "Input")
    const directives = this.#registry.directives.place(usesOn(nodes), "INPUT_OBJECT", name)
    const variant = [name, ...keys].join()
    const variants = this.#objects.get(body) ?? new Map<string, Input>()
    const known = variants.get(variant)
    if (known !== undefined) return known

    let fields: InputFields | undefined
    this.#registry.defer(site, () => {
      fields = define(name)
      const definition = Object.entries(fields.configs).map(([field, { type }]) => `${field}: ${type}`)
      this.#registry.claim(name, site.coordinate, `input { ${definition.join(", ")} }`)
      if (definition.length === 0) this.#registry.fault(name, "An input type needs at least one field. Add a key.")
    })
    const type = this.#registry.intern("input", name, () => {
      const extensions = extensionsWith({ directives })
      const description = textAnnotation(nodes.toReversed(), "description")
      return new GraphQLInputObjectType({ name, isOneOf, description, extensions, fields: () => fields?.configs ?? {} })
    })
    const input = required(type, (value) => fields!.adapt(value))
    this.#objects.set(body, variants.set(variant, input))
    return input
  }
}
