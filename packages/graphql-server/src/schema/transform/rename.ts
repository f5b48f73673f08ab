/** Renames types, fields and arguments for clients. Resolvers go on seeing the old names. */
import { Predicate } from "effect"
import * as G from "graphql"
import {
  type Draft,
  type FieldDraft,
  fromDraft,
  type InputDraft,
  isName,
  mapValues,
  toDraft,
  type TypeDraft
} from "../draft/draft.ts"
import type { Faults } from "../draft/faults.ts"
import { directivesOn, elementWith, metaOf, withMeta } from "../draft/meta.ts"
import { isCost, renameMultipliers } from "../draft/sizes.ts"
import { coordinatesOf, unknownCoordinate, withInterfaces } from "./coordinates.ts"
import { renamingListSizes } from "./listSizes.ts"
import { mappingArguments } from "./mapArguments.ts"

type Direction = "toOld" | "toNew"

export const renameDraft = (draft: Draft, given: Readonly<Record<string, string>>, faults: Faults): Draft => {
  const known = coordinatesOf(draft)
  const names = new Map<string, string>()
  for (const [coordinate, name] of Object.entries(given)) {
    if (!known.has(coordinate)) faults.add(coordinate, unknownCoordinate)
    else if (!isName(name)) faults.add(coordinate, `"${name}" is not a GraphQL name. Choose another.`)
    else names.set(coordinate, name)
  }
  const nameAt = (coordinate: string, old: string): string =>
    withInterfaces(draft, coordinate)
      .map((at) => names.get(at))
      .find(Boolean) ?? old
  const typeName = (name: string): string => names.get(name) ?? name
  const renameCoordinate = (coordinate: string): string => {
    const [type, key] = coordinate.split(".")
    return key === undefined ? coordinate : `${typeName(type)}.${nameAt(coordinate, key)}`
  }
  const renamesInputs = [...names.keys()].some(
    (coordinate) => coordinate.includes(".") && draft.types.get(coordinate.split(".")[0])!.kind === "input"
  )

  const rekey = <A>(record: Readonly<Record<string, A>>, coordinateOf: (name: string) => string): Record<string, A> => {
    const entries = Object.entries(record).map(([name, value]) => [nameAt(coordinateOf(name), name), value] as const)
    for (const [name] of entries.filter(([name], i) => entries.findIndex(([other]) => other === name) < i))
      faults.add(coordinateOf(name), "Renaming gives this name twice. Choose another.")
    return Object.fromEntries(entries)
  }

  const convertFields = (
    value: object,
    fields: Record<string, InputDraft>,
    coordinateOf: (name: string) => string,
    direction: Direction
  ): Record<string, unknown> =>
    Object.fromEntries(
      Object.entries(fields).flatMap(([old, { type }]) => {
        const renamed = nameAt(coordinateOf(old), old)
        const [from, to] = direction === "toOld" ? [renamed, old] : [old, renamed]
        return Object.hasOwn(value, from) ? [[to, convert(Reflect.get(value, from), type, direction)]] : []
      })
    )
  const convert = (value: unknown, type: G.GraphQLInputType, direction: Direction): unknown => {
    const input = draft.types.get(G.getNamedType(type).name)
    if (!renamesInputs || input?.kind !== "input" || !Predicate.isObjectKeyword(value)) return value
    if (Array.isArray(value)) return value.map((item) => convert(item, type, direction))
    return convertFields(value, input.fields, (name) => `${input.name}.${name}`, direction)
  }
  const withDefault = (input: InputDraft): InputDraft => {
    if (!renamesInputs || draft.types.get(G.getNamedType(input.type).name)?.kind !== "input") return input
    const external = input.default?.literal ? G.valueFromASTUntyped(input.default.literal) : input.default?.value
    return {
      ...input,
      default: input.default && { value: convert(external, input.type, "toNew") },
      defaultValue: convert(input.defaultValue, input.type, "toNew")
    }
  }

  /** A `@cost` on the type that the field returns speaks for other fields too, so this field gets a copy of its own. */
  const withMultipliers = (field: FieldDraft, nameOf: (argument: string) => string): FieldDraft => {
    const rename = (uses: ReadonlyArray<G.ConstDirectiveNode> = []): Array<G.ConstDirectiveNode> =>
      uses.map((use) => renameMultipliers(use, nameOf))
    const ofType = directivesOn(draft.types.get(G.getNamedType(field.type).name) ?? {}).filter(isCost)
    const unlisted = [...(metaOf(field).unlisted ?? []), { field: elementWith(ofType), parent: {} }].map(
      (declaration) => ({
        ...declaration,
        field: elementWith(rename(directivesOn(declaration.field)))
      })
    )
    const astNode = field.astNode && { ...field.astNode, directives: rename(field.astNode.directives) }
    return withMeta(
      { ...field, astNode },
      {
        directives: rename(metaOf(field).directives),
        unlisted,
        pageArguments: metaOf(field).pageArguments?.map(nameOf)
      }
    )
  }

  const withListSize = renamingListSizes(draft, nameAt)

  const renameField = (owner: string, field: FieldDraft, name: string): FieldDraft => {
    const argumentAt = (arg: string): string => `${owner}.${name}(${arg}:)`
    const args = field.args ?? {}
    let renamed: FieldDraft = { ...field, args: rekey(mapValues(args, withDefault), argumentAt) }
    const nameOfArgument = (arg: string): string => nameAt(argumentAt(arg), arg)
    if (Object.keys(args).some((arg) => nameOfArgument(arg) !== arg)) renamed = withMultipliers(renamed, nameOfArgument)
    const inErrors = metaOf(field).inErrors?.map(renameCoordinate)
    if (inErrors?.length) renamed = withMeta(renamed, { inErrors })
    const changesArguments = Object.entries(args).some(
      ([arg, { type }]) => nameOfArgument(arg) !== arg || (renamesInputs && G.isInputObjectType(G.getNamedType(type)))
    )
    if (nameAt(`${owner}.${name}`, name) !== name && field.resolve === undefined) {
      const resolve: FieldDraft["resolve"] = (source, args, context, info) =>
        G.defaultFieldResolver(source, args, context, { ...info, fieldName: name })
      renamed = withMeta({ ...renamed, resolve }, { key: metaOf(field).key ?? name })
    }
    return changesArguments
      ? mappingArguments(renamed, (values) => convertFields(values, args, argumentAt, "toOld"))
      : renamed
  }

  const resolveTypeOf = (
    type: Extract<TypeDraft, { kind: "union" | "interface" }>
  ): G.GraphQLTypeResolver<unknown, unknown> | undefined => {
    const resolve = type.resolveType ?? G.defaultTypeResolver
    const translate = (name: string | undefined): string | undefined => name && typeName(name)
    return (value, context, info, abstract) => {
      const name = resolve(value, context, info, abstract)
      return Predicate.isPromiseLike(name) ? Promise.resolve(name).then(translate) : translate(name)
    }
  }

  const renamesTypes = [...names.keys()].some((coordinate) => !coordinate.includes("."))
  const renameType = (type: TypeDraft): TypeDraft => {
    const fieldAt = (name: string): string => `${type.name}.${name}`
    const base = {
      name: typeName(type.name),
      ...(renamesTypes && "resolveType" in type && { resolveType: resolveTypeOf(type) })
    }
    if (type.kind === "input") return { ...type, ...base, fields: rekey(mapValues(type.fields, withDefault), fieldAt) }
    if ("interfaces" in type)
      return {
        ...type,
        ...base,
        fields: rekey(
          mapValues(type.fields, (field, name) => renameField(type.name, withListSize(type.name, name, field), name)),
          fieldAt
        )
      }
    return { ...type, ...base }
  }

  const types = rekey(mapValues(Object.fromEntries(draft.types), renameType), (name) => name)
  if (
    Object.keys(types).length < draft.types.size ||
    G.specifiedScalarTypes.some(({ name }) => Object.hasOwn(types, name))
  ) {
    for (const { name } of G.specifiedScalarTypes)
      if (Object.hasOwn(types, name)) faults.add(name, "This name belongs to a specified scalar. Choose another.")
    return draft
  }
  return {
    ...draft,
    ...toDraft(
      fromDraft({ ...draft, roots: mapValues(draft.roots, typeName), types: new Map(Object.entries(types)) }, typeName)
    )
  }
}
