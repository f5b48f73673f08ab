/** Changes to fields, arguments and input fields. */
import * as G from "graphql"
import { breaking, byName, type Change, dangerous, documentationChanges, safe } from "./change.ts"
import { haveSameDefault, type Input, printDefault } from "./defaults.ts"

/** Whether the first type is the second, perhaps with more of it non-null. */
const isWithin = (narrow: G.GraphQLType, wide: G.GraphQLType): boolean => {
  if (G.isNonNullType(narrow)) return isWithin(narrow.ofType, G.isNonNullType(wide) ? wide.ofType : wide)
  if (G.isListType(narrow)) return G.isListType(wide) && isWithin(narrow.ofType, wide.ofType)
  return G.isNamedType(wide) && narrow.name === wide.name
}

const isRequired = (input: Input): boolean => G.isNonNullType(input.type) && printDefault(input) === undefined

const defaultChanges = (at: string, old: Input, current: Input): Array<Change> => {
  if (haveSameDefault(old, current)) return []
  const [was, is] = [old, current].map(printDefault)
  if (is === undefined) {
    return isRequired(current)
      ? breaking("DEFAULT_REMOVED", at, `${at} defaultValue was removed, so it is now required.`)
      : dangerous("DEFAULT_REMOVED", at, `${at} defaultValue was removed.`)
  }
  if (was !== undefined) return dangerous("DEFAULT_CHANGED", at, `${at} has changed defaultValue from ${was} to ${is}.`)
  // Operations that left an optional input out now give it a value. None could leave out a required one.
  return (isRequired(old) ? safe : dangerous)("DEFAULT_ADDED", at, `${at} added a defaultValue ${is}.`)
}

/** How one sort of input is named in kinds and in messages, and how much an optional one matters when it is new. */
interface InputSort {
  readonly kind: string
  readonly noun: string
  readonly title: string
  readonly described: string
  readonly changed: string
  readonly coordinate: (owner: string, name: string) => string
  readonly optional: typeof safe
}

const fieldArguments: InputSort = {
  kind: "ARGUMENT",
  noun: "argument",
  title: "Argument",
  described: "argument",
  changed: "has changed",
  coordinate: (owner, name) => `${owner}(${name}:)`,
  optional: dangerous
}

export const directiveArguments: InputSort = { ...fieldArguments, optional: safe }

export const inputFields: InputSort = {
  kind: "INPUT_FIELD",
  noun: "field",
  title: "Field",
  described: "input-field",
  changed: "changed",
  coordinate: (owner, name) => `${owner}.${name}`,
  optional: dangerous
}

export const inputChanges = (
  { kind, noun, title, described, changed, coordinate, optional }: InputSort,
  owner: string,
  before: ReadonlyArray<Input>,
  after: ReadonlyArray<Input>
): Array<Change> =>
  byName(before, after, {
    removed: ({ name }) => {
      const at = coordinate(owner, name)
      return breaking(`${kind}_REMOVED`, at, `${title} ${at} was removed.`)
    },
    added: (input) => {
      const at = coordinate(owner, input.name)
      return isRequired(input)
        ? breaking(`REQUIRED_${kind}_ADDED`, at, `A required ${noun} ${at} was added.`)
        : optional(`OPTIONAL_${kind}_ADDED`, at, `An optional ${noun} ${at} was added.`)
    },
    kept: (old, current) => {
      const at = coordinate(owner, current.name)
      const grade = isWithin(old.type, current.type) ? safe : breaking
      const retyped = `${title} ${at} ${changed} type from ${old.type} to ${current.type}.`
      return [
        ...(String(old.type) === String(current.type) ? [] : grade(`${kind}_TYPE_CHANGED`, at, retyped)),
        ...defaultChanges(at, old, current),
        ...documentationChanges(at, old, current, described)
      ]
    }
  })

type WithFields = G.GraphQLObjectType | G.GraphQLInterfaceType

export const fieldChanges = (before: WithFields, after: WithFields): Array<Change> =>
  byName(Object.values(before.getFields()), Object.values(after.getFields()), {
    removed: ({ name }) => breaking("FIELD_REMOVED", `${after}.${name}`, `Field ${after}.${name} was removed.`),
    added: ({ name }) => safe("FIELD_ADDED", `${after}.${name}`, `Field ${after}.${name} was added.`),
    kept: (old, current) => {
      const at = `${after}.${current.name}`
      const grade = isWithin(current.type, old.type) ? safe : breaking
      const retyped = `Field ${at} changed type from ${old.type} to ${current.type}.`
      return [
        ...(String(old.type) === String(current.type) ? [] : grade("FIELD_TYPE_CHANGED", at, retyped)),
        ...inputChanges(fieldArguments, at, old.args, current.args),
        ...documentationChanges(at, old, current, "field")
      ]
    }
  })
