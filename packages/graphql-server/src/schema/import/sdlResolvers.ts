import { GraphQLScalarType, isScalarType } from "graphql"
import { faultOfCopy } from "../../internal/otherCopies.ts"
import { rereadDefaults } from "../../internal/versions/defaults.ts"
import { isGraphQL16 } from "../../internal/versions/version.ts"
import { type Draft, type FieldDraft, fromDraft, mapValues, toDraft, type TypeDraft } from "../draft/draft.ts"
import { choices, type Faults } from "../draft/faults.ts"
import { withMeta } from "../draft/meta.ts"
import { membersOf, methodsOf } from "./methods.ts"

const hooks: Readonly<Record<string, string>> = {
  object: "__isTypeOf",
  interface: "__resolveType",
  union: "__resolveType"
}

const resolveReference = "__resolveReference"

const attach = (type: TypeDraft, owner: object, faults: Faults): TypeDraft => {
  if (type.kind === "scalar") {
    const ofOtherCopy = faultOfCopy(owner, GraphQLScalarType)
    if (ofOtherCopy === undefined && isScalarType(owner)) {
      const { name, astNode, extensionASTNodes, description, specifiedByURL } = type
      const config = owner.toConfig()
      return {
        ...config,
        kind: "scalar",
        name,
        astNode,
        extensionASTNodes,
        extensions: { ...config.extensions, ...type.extensions },
        description: description ?? config.description,
        specifiedByURL: specifiedByURL ?? config.specifiedByURL
      }
    }
    faults.add(type.name, ofOtherCopy ?? "The resolver of a scalar must be a GraphQLScalarType.")
    return type
  }
  const members: Readonly<Record<string, unknown>> =
    type.kind === "enum" ? type.values : type.kind === "object" || type.kind === "interface" ? type.fields : {}
  const names = [...Object.keys(members), ...(type.kind in hooks ? [hooks[type.kind]] : [])]
  const given =
    type.kind === "enum"
      ? membersOf(owner, names)
      : methodsOf(owner, "interfaces" in type ? [...names, resolveReference] : names)
  for (const name of Object.keys(given)) {
    if (name === resolveReference && "interfaces" in type) continue
    if (name === hooks[type.kind] || Object.hasOwn(members, name)) continue
    faults.add(
      `${type.name}.${name}`,
      `There is a resolver for this, but the ${type.kind} "${type.name}" has no such member. ${choices(Object.keys(members))}`
    )
  }
  if (type.kind === "enum")
    return {
      ...type,
      values: mapValues(type.values, (value, name) =>
        Object.hasOwn(given, name) ? { ...value, value: given[name] } : value
      )
    }
  if (type.kind === "input") return type
  const hook = hooks[type.kind] in given ? { [hooks[type.kind].slice(2)]: given[hooks[type.kind]] } : {}
  if (type.kind === "union") return { ...type, ...hook }
  const fields = mapValues(type.fields, (field, name): FieldDraft => {
    if (!Object.hasOwn(given, name)) return field
    const { resolve, subscribe } = (
      typeof given[name] === "function"
        ? { resolve: given[name] }
        : methodsOf(given[name] ?? {}, ["resolve", "subscribe"])
    ) as Partial<FieldDraft>
    if (typeof (resolve ?? subscribe) !== "function")
      faults.add(`${type.name}.${name}`, "A resolver must be a function, or an object with resolve or subscribe.")
    else if (field.resolve ?? field.subscribe)
      faults.add(`${type.name}.${name}`, "This field has two resolvers. Remove one of them.")
    return { ...field, resolve, subscribe }
  })
  const attached = { ...type, ...hook, fields }
  return resolveReference in given ? withMeta(attached, { resolveReference: given[resolveReference] }) : attached
}

const withDefaultsOf = (leaves: ReadonlyArray<string>, draft: Draft): Draft => {
  const schema = fromDraft(draft)
  rereadDefaults(schema, new Set(leaves))
  const { types, directives } = toDraft(schema)
  return { ...draft, types, directives }
}

/** Puts a map of resolvers, by type and field, on the types. One on an interface's field serves the types that lack one. */
export const attachResolvers = (draft: Draft, map: object, faults: Faults): Draft => {
  const resolvers = membersOf(map, draft.types.keys())
  const types = new Map(draft.types)
  for (const [name, given] of Object.entries(resolvers)) {
    const type = types.get(name)
    if (type === undefined)
      faults.add(name, `There are resolvers for this type, but the schema has no such type. ${choices(types.keys())}`)
    else types.set(name, attach(type, given as object, faults))
  }
  for (const [name, type] of types) {
    if (type.kind !== "object") continue
    const shared = type.interfaces.flatMap((implemented) =>
      Object.hasOwn(resolvers, implemented.name) ? [types.get(implemented.name)!] : []
    )
    const inherited = (fieldName: string): FieldDraft["resolve"] =>
      shared.map((from) => (from.kind === "interface" ? from.fields[fieldName]?.resolve : undefined)).find(Boolean)
    types.set(name, {
      ...type,
      fields: mapValues(type.fields, (field, fieldName) => ({
        ...field,
        resolve: field.resolve ?? inherited(fieldName)
      }))
    })
  }
  const leaves = Object.keys(resolvers).filter((name) => ["enum", "scalar"].includes(types.get(name)?.kind ?? ""))
  return isGraphQL16 && leaves.length > 0 ? withDefaultsOf(leaves, { ...draft, types }) : { ...draft, types }
}
