/** Arguments, input objects and input lists, which follow the encoded side of their Schemas. */
import { DateTime, identity, Option, Redacted, Schema, SchemaAST } from "effect"
import {
  getNullableType,
  GraphQLID,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLNullableInputType
} from "graphql"
import { represents, textAnnotation } from "./annotations.ts"
import * as Ast from "./ast.ts"
import { constantDefault } from "./defaults.ts"
import { describeKey, explainUnsupported } from "./descriptions.ts"
import { dateTimeType, isInstant, leafType } from "./leafTypes.ts"
import { fieldSite, placeholder, type Registry, type Site } from "./registry.ts"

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

/** GraphQL hands over every ID as a string. Any but an integer is left for the Schema to refuse. */
const numericId: Adapt = (id) => (/^-?\d+$/.test(id as string) ? Number(id) : id)

const adaptInstant = (ast: AST): Adapt => {
  const encode = Schema.encodeUnknownSync(Ast.codecOf(ast), { disableChecks: true })
  return represents(ast, "Date") ? (date) => encode(date) : (date) => encode(DateTime.fromDateUnsafe(date as Date))
}

/** Derives input types, each named type once. */
export class InputTypes {
  readonly #registry: Registry
  readonly #objects = new Map<object, Map<string, Input>>()

  constructor(registry: Registry) {
    this.#registry = registry
  }

  /** Derives the keys of a struct or class as arguments or input fields. */
  fields(struct: AST, siteOf: (name: string) => Site): InputFields {
    const configs: Record<string, GraphQLInputFieldConfig> = {}
    const adapters: Array<{ name: string; adapt: Adapt; isOptional: boolean }> = []
    for (const { key, name, ast } of Ast.propertiesOf(struct)) {
      const site = siteOf(name)
      const wire = Ast.wireOf(ast)
      const isOptional = SchemaAST.isOptional(wire)
      if (key === "_tag" && wire._tag === "Literal") {
        adapters.push({ name, adapt: () => wire.literal, isOptional })
      } else if (this.#registry.checkName(name, site.coordinate)) {
        const { node, defaultLink } = Ast.splitDefault(ast)
        const { type, adapt } = this.#derive(node, site, isOptional)
        const description = describeKey(ast, type)
        configs[name] = { type, description, default: defaultLink && constantDefault(defaultLink, type) }
        adapters.push({ name, adapt, isOptional })
      }
    }
    const adapt: Adapt = (object) => {
      const adapted: Record<string, unknown> = {}
      for (const { name, adapt, isOptional } of adapters) {
        const given = Object.hasOwn(object as object, name) ? (object as Record<string, unknown>)[name] : undefined
        if (isOptional && given === undefined) continue
        const value = adapt(given)
        if (!isOptional || value !== undefined) adapted[name] = value
      }
      return adapted
    }
    return { configs, adapt }
  }

  /** GraphQL lets a client send null wherever it may send nothing, so each stands in where the other is refused. */
  #derive(ast: AST, site: Site, isOptional = false, outer: ReadonlyArray<AST> = []): Input {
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
    if (only && isInstant(only)) return required(dateTimeType(this.#registry, site), adaptInstant(only))
    if (only && Ast.wireKeysOf(only)) return this.#object(wrappers, site)
    if (only?.encoding) return this.#derive(only.encoding.at(-1)!.to, site, false, wrappers)

    if (only?._tag === "Declaration" && represents(only, "Option")) {
      const { type, adapt } = this.#derive(only.typeParameters[0], site)
      return { type: getNullableType(type), adapt: (value) => Option.map(Option.fromNullishOr(value), adapt) }
    }
    if (only?._tag === "Declaration" && represents(only, "Redacted")) {
      const { type, adapt } = this.#derive(only.typeParameters[0], site)
      const options = (only.annotations!.representation as { payload: { label?: string } | null }).payload
      return { type, adapt: (value) => Redacted.make(adapt(value), { label: options?.label }) }
    }

    const leaf = leafType(this.#registry, alternatives, site)
    if (leaf !== undefined) return required(leaf, leaf === GraphQLID && only?._tag === "Number" ? numericId : identity)

    const item = only && Ast.itemOf(only)
    if (item !== undefined) {
      const { type, adapt } = this.#derive(item, site)
      return required(new GraphQLList(type), (items) => (items as Array<unknown>).map((value) => adapt(value)))
    }
    this.#registry.fault(
      site.coordinate,
      members.length > 1 && members.every(Ast.structOf)
        ? "A union of structs cannot be an input. Use a struct with one optional key for each member."
        : explainUnsupported(members)
    )
    return { type: placeholder, adapt: identity }
  }

  /** The input type of a struct or class, which is the last of `nodes`. */
  #object(nodes: ReadonlyArray<AST>, site: Site): Input {
    const ast = nodes.at(-1)!
    const body = Ast.structOf(ast)!.propertySignatures
    const name = this.#registry.nameOf(nodes, body, site).replace(/(?:Input)?$/, "Input")
    const variant = [name, ...Ast.wireKeysOf(ast)!.map(String)].join()
    const variants = this.#objects.get(body) ?? new Map<string, Input>()
    const known = variants.get(variant)
    if (known !== undefined) return known

    let fields: InputFields
    this.#registry.defer(site, () => {
      fields = this.fields(ast, (field) => fieldSite(name, field))
      const definition = Object.entries(fields.configs).map(([field, { type }]) => `${field}: ${type}`)
      this.#registry.claim(name, site.coordinate, `input { ${definition.join(", ")} }`)
      if (definition.length === 0) this.#registry.fault(name, "An input type needs at least one field. Add a key.")
    })
    const config = {
      name,
      description: textAnnotation(nodes.toReversed(), "description"),
      fields: () => fields.configs
    }
    const type = this.#registry.intern("input", name, () => new GraphQLInputObjectType(config))
    const input = required(type, (value) => fields.adapt(value))
    this.#objects.set(body, variants.set(variant, input))
    return input
  }
}
