import { print } from "graphql"
import type { SchemaElement } from "../../internal/elements.ts"
import { joinCosts } from "../draft/sizes.ts"
import {
  defaultRoots,
  type DirectiveDraft,
  type Draft,
  emptyDraft,
  type FieldDraft,
  fromDraft,
  type InputDraft,
  mapValues,
  operations,
  toDraft,
  type TypeDraft
} from "../draft/draft.ts"
import type { Faults } from "../draft/faults.ts"
import { directivesOn, metaOf, newUses, withMeta } from "../draft/meta.ts"

const inputsText = (inputs: Record<string, InputDraft> = {}): string =>
  Object.entries(inputs)
    .map(([name, { type }]) => `${name}: ${type}`)
    .toSorted()
    .join(", ")
const fieldText = (name: string, { args, type }: FieldDraft): string =>
  `${name}${inputsText(args) && `(${inputsText(args)})`}: ${type}`
const directiveText = ({ args, locations }: DirectiveDraft): string =>
  `(${inputsText(args)}) on ${locations.join(" | ")}`

/** Whether a field is part of the data, as a key of a Schema is, rather than attached to it by a resolver. */
const isData = (field: FieldDraft): boolean =>
  metaOf(field).key !== undefined ||
  metaOf(field).isRemote === true ||
  (field.resolve === undefined && field.subscribe === undefined)

/** What must agree for two types of one name to be one type. */
const essence = (type: TypeDraft): string => {
  switch (type.kind) {
    case "object":
    case "interface":
      return `${metaOf(type).isRemote ? "remote " : ""}${type.kind} { ${Object.entries(type.fields)
        .flatMap(([name, field]) => (isData(field) ? [fieldText(name, field)] : []))
        .toSorted()
        .join(", ")} }`
    case "input":
      return `input { ${inputsText(type.fields)} }`
    case "union":
      return `union ${type.types.map(String).toSorted().join(" | ")}`
    case "enum":
      return `enum { ${Object.entries(type.values)
        .map(([name, { value }]) => (name === value ? name : `${name} = ${String(value)}`))
        .toSorted()
        .join(", ")} }`
    case "scalar":
      return "scalar"
  }
}

/** The first of two definitions of one element, with the directives and extensions of both, on itself and on all that is in it. */
const withUsesOfBoth = <A extends SchemaElement>(a: A, b: SchemaElement): A => {
  const members = (["fields", "args", "values"] as const).flatMap((part) => {
    const [ours, theirs] = [a, b].map(
      (element) => Reflect.get(element, part) as Record<string, SchemaElement> | undefined
    )
    if (ours === undefined || theirs === undefined) return []
    const merged = mapValues(ours, (member, name) =>
      Object.hasOwn(theirs, name) ? withUsesOfBoth(member, theirs[name]) : member
    )
    return [[part, merged]]
  })
  const directives = [...(metaOf(a).directives ?? []), ...newUses(directivesOn(a), directivesOn(b))]
  const unlisted = [...new Set([a, b].flatMap((element) => metaOf(element).unlisted ?? []))]
  return withMeta(
    { ...a, ...Object.fromEntries(members), extensions: { ...b.extensions, ...a.extensions } },
    { directives, unlisted }
  )
}

const mergeTypes = (a: TypeDraft, b: TypeDraft, isRoot: boolean, faults: Faults): TypeDraft => {
  if (a.kind !== b.kind || (!isRoot && essence(a) !== essence(b))) {
    faults.add(
      a.name,
      `Two different types are named "${a.name}": ${essence(a)}, and ${essence(b)}. Rename one with Api.rename before merging.`
    )
    return a
  }
  if (!("interfaces" in a && "interfaces" in b)) return withUsesOfBoth(a, b)
  const fields = { ...a.fields }
  for (const [name, field] of Object.entries(b.fields)) {
    const known = Object.hasOwn(fields, name) ? fields[name] : undefined
    const origin = (some: FieldDraft): unknown =>
      isData(some) && !isRoot ? undefined : (metaOf(some).origin ?? some.resolve ?? some)
    if (known === undefined) fields[name] = field
    else if (origin(known) !== origin(field) || fieldText(name, known) !== fieldText(name, field)) {
      faults.add(`${a.name}.${name}`, "This field is defined twice. Rename or remove one of them.")
    }
  }
  const interfaces = [...new Map([...a.interfaces, ...b.interfaces].map((type) => [type.name, type])).values()]
  return withUsesOfBoth({ ...a, fields, interfaces, description: a.description ?? b.description }, b) as TypeDraft
}

/** Gives a draft's roots the names that the merged schema has for them. */
const withRoots = (draft: Draft, roots: Draft["roots"]): Draft => {
  const names = new Map(
    operations.flatMap((operation) =>
      draft.roots[operation] === undefined ? [] : [[draft.roots[operation], roots[operation]!] as const]
    )
  )
  if ([...names].every(([from, to]) => from === to)) return draft
  const nameOf = (name: string): string => names.get(name) ?? name
  const types = new Map(
    Array.from(draft.types.values(), (type) => [nameOf(type.name), { ...type, name: nameOf(type.name) }])
  )
  return {
    ...draft,
    ...toDraft(
      fromDraft(
        {
          ...draft,
          types,
          roots: Object.fromEntries(Object.entries(draft.roots).map(([operation, name]) => [operation, nameOf(name)]))
        },
        nameOf
      )
    )
  }
}

/** Joins schemas by name. Roots are joined whatever they are called, under the first name that is not the default. */
export const mergeDrafts = (drafts: ReadonlyArray<Draft>, faults: Faults): Draft => {
  if (drafts.length <= 1) return drafts[0] ?? emptyDraft
  const roots = Object.fromEntries(
    operations.flatMap((operation) => {
      const names = drafts.flatMap((draft) => draft.roots[operation] ?? [])
      return names.length === 0 ? [] : [[operation, names.find((name) => name !== defaultRoots[operation]) ?? names[0]]]
    })
  )
  const types = new Map<string, TypeDraft>()
  const directives = new Map<string, DirectiveDraft>()
  for (const draft of drafts.map((draft) => withRoots(draft, roots))) {
    for (const [name, type] of draft.types) {
      const known = types.get(name)
      types.set(name, known === undefined ? type : mergeTypes(known, type, Object.values(roots).includes(name), faults))
    }
    for (const [name, directive] of draft.directives) {
      const known = directives.get(name) ?? directive
      const joined = joinCosts(known, directive)
      if (joined === undefined && directiveText(known) !== directiveText(directive)) {
        faults.add(
          `@${name}`,
          `Two different directives have this name: ${directiveText(known)}, and ${directiveText(directive)}. Rename one of them.`
        )
      }
      directives.set(name, withUsesOfBoth(joined ?? known, directive))
    }
  }
  return {
    description: drafts.find(({ description }) => description)?.description,
    roots,
    types,
    directives,
    uses: [...new Map(drafts.flatMap(({ uses }) => uses).map((node) => [print(node), node])).values()],
    extensions: Object.assign({}, ...drafts.map(({ extensions }) => extensions).reverse()),
    assumeValid: drafts.some(({ assumeValid }) => assumeValid),
    render: drafts.find(({ render }) => render)?.render
  }
}
