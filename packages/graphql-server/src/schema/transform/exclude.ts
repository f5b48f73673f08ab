import * as G from "graphql"
import { coerceInputLiteral, coerceInputValue } from "../../internal/versions/values.ts"
import { type Draft, type FieldDraft, type InputDraft, mapValues, type TypeDraft } from "../draft/draft.ts"
import type { Faults } from "../draft/faults.ts"
import { metaOf, withMeta } from "../draft/meta.ts"
import { coordinatesOf, unknownCoordinate, withInterfaces } from "./coordinates.ts"
import { trimmingListSizes } from "./listSizes.ts"
import { mappingArguments } from "./mapArguments.ts"

const keep = <A>(record: Readonly<Record<string, A>>, test: (value: A, name: string) => boolean): Record<string, A> =>
  Object.fromEntries(Object.entries(record).filter(([name, value]) => test(value, name)))

const referencesOf = (type: TypeDraft): Array<G.GraphQLType> => {
  if (type.kind === "union") return [...type.types]
  if (type.kind === "input") return Object.values(type.fields).map((field) => field.type)
  if (!("interfaces" in type)) return []
  return [
    ...type.interfaces,
    ...Object.values(type.fields)
      .flatMap((field) => [field, ...Object.values(field.args ?? {})])
      .map(({ type }) => type)
  ]
}

/** The types that a client can come to, from the roots and the directives. */
const reachable = (draft: Draft): Set<string> => {
  const fromDirectives = Array.from(draft.directives.values()).flatMap(({ args }) =>
    Object.values(args).map(({ type }) => G.getNamedType(type).name)
  )
  const reached = new Set([...Object.values(draft.roots), ...fromDirectives])
  const all = [...draft.types.values()]
  for (const name of reached) {
    const type = draft.types.get(name)
    for (const reference of type ? referencesOf(type) : []) reached.add(G.getNamedType(reference).name)
    if (type?.kind !== "interface") continue
    for (const other of all)
      if ("interfaces" in other && other.interfaces.some((implemented) => implemented.name === name))
        reached.add(other.name)
  }
  return reached
}

/** Takes out types, fields and arguments, with the fields that lead to such a type and the types that only they led to. */
export const excludeFromDraft = (draft: Draft, coordinates: ReadonlyArray<string>, faults: Faults): Draft => {
  const known = coordinatesOf(draft)
  for (const coordinate of coordinates) if (!known.has(coordinate)) faults.add(coordinate, unknownCoordinate)
  const excluded = new Set(coordinates)
  const isGone = (coordinate: string, type: G.GraphQLType): boolean =>
    excluded.has(G.getNamedType(type).name) || withInterfaces(draft, coordinate).some((at) => excluded.has(at))

  const defaultOf = ({ default: given, defaultValue, type }: InputDraft): unknown =>
    given === undefined
      ? defaultValue
      : given.literal
        ? coerceInputLiteral(given.literal, type)
        : coerceInputValue(given.value, type)

  const keepInputs = (
    inputs: Record<string, InputDraft>,
    coordinateOf: (name: string) => string,
    mayDefault: boolean
  ): Record<string, InputDraft> =>
    keep(inputs, (input, name) => {
      if (!isGone(coordinateOf(name), input.type)) return true
      if (G.isNonNullType(input.type) && (!mayDefault || defaultOf(input) === undefined)) {
        faults.add(
          coordinateOf(name),
          "This is required, so it cannot be excluded by itself. Exclude what it belongs to, or make it optional."
        )
      }
      return false
    })

  const trimField = (coordinate: string, field: FieldDraft): FieldDraft => {
    for (const key of metaOf(field).inErrors ?? []) {
      if (!withInterfaces(draft, key).some((at) => excluded.has(at))) continue
      faults.add(
        key,
        `A declared error of ${coordinate} would still show this. Exclude that field too, or give it errorUnion.`
      )
    }
    const args = keepInputs(field.args ?? {}, (arg) => `${coordinate}(${arg}:)`, true)
    const defaults = keep(
      mapValues(
        keep(field.args ?? {}, (_, name) => !Object.hasOwn(args, name)),
        defaultOf
      ),
      (value) => value !== undefined
    )
    return Object.keys(defaults).length === 0
      ? { ...field, args }
      : mappingArguments({ ...field, args }, (given) => ({ ...given, ...defaults }))
  }

  /** What an interface said of a field still holds when the interface, or its field, is gone. */
  const keepDeclarations = (
    field: FieldDraft,
    name: string,
    interfaces: ReadonlyArray<G.GraphQLNamedType>
  ): FieldDraft => {
    const lost = interfaces.flatMap((implemented) => {
      const parent = draft.types.get(implemented.name)
      if (parent?.kind !== "interface" || !Object.hasOwn(parent.fields, name)) return []
      const isLost = excluded.has(parent.name) || isGone(`${parent.name}.${name}`, parent.fields[name].type)
      return isLost ? [{ field: parent.fields[name], parent }] : []
    })
    if (lost.length === 0) return field
    const args = mapValues(field.args ?? {}, (arg, key) => {
      const declared = lost.flatMap(({ field: { args = {} }, parent }) =>
        Object.hasOwn(args, key) ? [{ field: args[key], parent }] : []
      )
      return withMeta(arg, { unlisted: [...(metaOf(arg).unlisted ?? []), ...declared] })
    })
    return withMeta({ ...field, args }, { unlisted: [...(metaOf(field).unlisted ?? []), ...lost] })
  }

  const withListSize = trimmingListSizes(draft, isGone)

  const trim = (type: TypeDraft): TypeDraft => {
    const isKept = ({ name }: G.GraphQLNamedType): boolean => !excluded.has(name)
    if (type.kind === "union") return { ...type, types: type.types.filter(isKept) }
    if (type.kind === "input")
      return { ...type, fields: keepInputs(type.fields, (name) => `${type.name}.${name}`, false) }
    if (!("interfaces" in type)) return type
    const fields = keep(type.fields, (field, name) => !isGone(`${type.name}.${name}`, field.type))
    return {
      ...type,
      interfaces: type.interfaces.filter(isKept),
      fields: mapValues(fields, (field, name) =>
        trimField(`${type.name}.${name}`, withListSize(type.name, name, keepDeclarations(field, name, type.interfaces)))
      )
    }
  }

  const types = new Map(
    Array.from(draft.types.values())
      .filter(({ name }) => !excluded.has(name))
      .map((type) => [type.name, trim(type)])
  )
  const hasFields = (name: string): boolean =>
    Object.keys((types.get(name) as { fields?: object } | undefined)?.fields ?? {}).length > 0
  const directives = new Map(
    Array.from(draft.directives, ([name, directive]) => [
      name,
      { ...directive, args: keepInputs(directive.args, (arg) => `@${name}(${arg}:)`, true) }
    ])
  )
  const trimmed = { ...draft, types, directives, roots: keep(draft.roots, hasFields) }
  const [before, after] = [reachable(draft), reachable(trimmed)]
  const unreachable = (name: string): boolean => before.has(name) && !after.has(name)
  // What was never reachable, such as a subgraph's entity, stays, and so does all that it leads to.
  const kept = new Set([...types.keys()].filter((name) => !unreachable(name)))
  for (const name of kept)
    for (const reference of types.has(name) ? referencesOf(types.get(name)!) : [])
      kept.add(G.getNamedType(reference).name)
  return { ...trimmed, types: new Map([...types].filter(([name]) => kept.has(name))) }
}
