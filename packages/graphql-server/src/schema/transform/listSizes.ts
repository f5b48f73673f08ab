/** `@listSize` names arguments and fields, which a renaming or an exclusion must keep true. */
import * as G from "graphql"
import {
  defaultSize,
  namesOf,
  type Path,
  routesFrom,
  type Site,
  sizedPaths,
  slicingRoute,
  type Step,
  stringsOf
} from "../../internal/demand.ts"
import { argumentsOf } from "../../internal/directiveUses.ts"
import { type Draft, type FieldDraft, fromDraft } from "../draft/draft.ts"
import { directivesOn, elementWith, metaOf, withMeta } from "../draft/meta.ts"

type Use = G.ConstDirectiveNode

/** Changes a field of the draft, given the names that its type and it have there. */
export type Rewrite = (owner: string, name: string, field: FieldDraft) => FieldDraft

const rewriting = (draft: Draft, f: (use: Use, site: Site) => Use | undefined): Rewrite => {
  const names = namesOf(draft.uses, "listSize")
  const isListSize = (use: Use): boolean => names.has(use.name.value)
  let schema: G.GraphQLSchema | undefined
  return (owner, name, field) => {
    const { directives, unlisted = [] } = metaOf(field)
    if (![field, ...unlisted.map((other) => other.field)].flatMap(directivesOn).some(isListSize)) return field
    schema ??= fromDraft(draft)
    const parentType = schema.getType(owner) as G.GraphQLObjectType
    const site: Site = { schema, parentType, definition: parentType.getFields()[name] }
    const rewrite = (uses: ReadonlyArray<Use> = []): Array<Use> =>
      uses.flatMap((use) => (isListSize(use) ? (f(use, site) ?? []) : use))
    return withMeta(
      { ...field, astNode: field.astNode && { ...field.astNode, directives: rewrite(field.astNode.directives) } },
      {
        directives: rewrite(directives),
        unlisted: unlisted.map((other) => ({ ...other, field: elementWith(rewrite(directivesOn(other.field))) }))
      }
    )
  }
}

/** Sets arguments of a use. An empty list takes one away. */
const withArguments = (use: Use, values: Record<string, ReadonlyArray<string> | number | boolean>): Use => {
  const all = new Map(use.arguments?.map((arg) => [arg.name.value, arg]))
  for (const [name, given] of Object.entries(values)) {
    const value = G.parseConstValue(JSON.stringify(given), { noLocation: true })
    if (Array.isArray(given) && given.length === 0) all.delete(name)
    else all.set(name, { kind: G.Kind.ARGUMENT, name: { kind: G.Kind.NAME, value: name }, value })
  }
  return { ...use, arguments: [...all.values()] }
}

const printSized = (path: Path): string => path.reduceRight((inner, name) => `${name} { ${inner} }`)

/** Replaces each sized field by what becomes of its routes. One that never existed stays, to be reported. */
const mapSized = (use: Use, site: Site, f: (route: ReadonlyArray<Step>) => Array<Path>): Array<string> => {
  const paths = stringsOf(argumentsOf(use).sizedFields)
    .flatMap(sizedPaths)
    .flatMap((path) => {
      const routes = routesFrom(site.schema, site.definition.type, path)
      return routes.length === 0 ? [path] : routes.flatMap(f)
    })
  return [...new Set(paths.map(printSized))]
}

export const renamingListSizes = (draft: Draft, nameAt: (coordinate: string, old: string) => string): Rewrite =>
  rewriting(draft, (use, site) => {
    const rename = (route: ReadonlyArray<Step>): Path => route.map(({ coordinate, name }) => nameAt(coordinate, name))
    const slicingArguments = stringsOf(argumentsOf(use).slicingArguments).map((text) => {
      const route = slicingRoute(site, text)
      return route === undefined ? text : rename(route).join(".")
    })
    return withArguments(use, { slicingArguments, sizedFields: mapSized(use, site, (route) => [rename(route)]) })
  })

export const trimmingListSizes = (
  draft: Draft,
  isGone: (coordinate: string, type: G.GraphQLType) => boolean
): Rewrite =>
  rewriting(draft, (use, site) => {
    const isCut = (route: ReadonlyArray<Step> = []): boolean =>
      route.some(({ coordinate, member }) => isGone(coordinate, member.type))
    const given = argumentsOf(use)
    const sizedFields = mapSized(use, site, (route) => (isCut(route) ? [] : [route.map(({ name }) => name)]))
    const isList = G.isListType(G.getNullableType(site.definition.type))
    if (!isList && sizedFields.length === 0 && stringsOf(given.sizedFields).length > 0) return undefined
    const slicing = stringsOf(given.slicingArguments).map((text) => ({ text, route: slicingRoute(site, text) }))
    const slicingArguments = slicing.filter(({ route }) => !isCut(route)).map(({ text }) => text)
    // The resolver goes on getting the default of an excluded argument, so that is now the size to assume.
    const defaults = slicing.flatMap(({ route }) => (route && isCut(route) ? (defaultSize(route) ?? []) : []))
    const assumed = {
      assumedSize: Math.max(Number(given.assumedSize ?? 0), ...defaults),
      requireOneSlicingArgument: false
    }
    return withArguments(use, { slicingArguments, sizedFields, ...(defaults.length > 0 && assumed) })
  })
