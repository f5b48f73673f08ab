/** Changes to the named types of a schema. */
import * as G from "graphql"
import { breaking, byName, type Change, dangerous, documentationChanges, safe } from "./change.ts"
import { fieldChanges, inputChanges, inputFields } from "./members.ts"

const kindOf = (type: G.GraphQLNamedType): string => {
  if (G.isScalarType(type)) return "a Scalar type"
  if (G.isObjectType(type)) return "an Object type"
  if (G.isInterfaceType(type)) return "an Interface type"
  if (G.isUnionType(type)) return "a Union type"
  return G.isEnumType(type) ? "an Enum type" : "an Input type"
}

const scalarChanges = (old: G.GraphQLScalarType, current: G.GraphQLScalarType): Array<Change> => {
  const [was, is] = [old, current].map(({ specifiedByURL }) => specifiedByURL || undefined)
  const at = current.name
  if (was === is) return []
  if (was === undefined) return safe("SPECIFIED_BY_ADDED", at, `${at} is now @specifiedBy "${is}".`)
  if (is === undefined) return dangerous("SPECIFIED_BY_REMOVED", at, `${at} is no longer @specifiedBy "${was}".`)
  return dangerous("SPECIFIED_BY_CHANGED", at, `${at} has changed @specifiedBy from "${was}" to "${is}".`)
}

const enumChanges = (before: G.GraphQLEnumType, after: G.GraphQLEnumType): Array<Change> => {
  const at = ({ name }: G.GraphQLEnumValue): string => `${after}.${name}`
  return byName(before.getValues(), after.getValues(), {
    removed: (value) => breaking("ENUM_VALUE_REMOVED", at(value), `Enum value ${at(value)} was removed.`),
    added: (value) => dangerous("ENUM_VALUE_ADDED", at(value), `Enum value ${at(value)} was added.`),
    kept: (old, current) => documentationChanges(at(current), old, current, "enum value")
  })
}

const unionChanges = (old: G.GraphQLUnionType, current: G.GraphQLUnionType): Array<Change> =>
  byName(old.getTypes(), current.getTypes(), {
    removed: (type) => breaking("UNION_MEMBER_REMOVED", old.name, `${type} was removed from union type ${old}.`),
    added: (type) => dangerous("UNION_MEMBER_ADDED", old.name, `${type} was added to union type ${old}.`)
  })

const oneOfChanges = (old: G.GraphQLInputObjectType, { name, isOneOf }: G.GraphQLInputObjectType): Array<Change> => {
  if (old.isOneOf === isOneOf) return []
  return isOneOf
    ? breaking("ONE_OF_ADDED", name, `${name} became a @oneOf input.`)
    : safe("ONE_OF_REMOVED", name, `${name} is no longer a @oneOf input.`)
}

const hasFields = (type: G.GraphQLNamedType): type is G.GraphQLObjectType | G.GraphQLInterfaceType =>
  G.isObjectType(type) || G.isInterfaceType(type)

const contentChanges = (old: G.GraphQLNamedType, current: G.GraphQLNamedType): Array<Change> => {
  if (G.isScalarType(old) && G.isScalarType(current)) return scalarChanges(old, current)
  if (G.isEnumType(old) && G.isEnumType(current)) return enumChanges(old, current)
  if (G.isUnionType(old) && G.isUnionType(current)) return unionChanges(old, current)
  if (G.isInputObjectType(old) && G.isInputObjectType(current)) {
    const [before, after] = [old, current].map((type) => Object.values(type.getFields()))
    return [...oneOfChanges(old, current), ...inputChanges(inputFields, old.name, before, after)]
  }
  if (hasFields(old) && hasFields(current) && kindOf(old) === kindOf(current)) {
    const interfaces = byName(old.getInterfaces(), current.getInterfaces(), {
      removed: (type) => breaking("INTERFACE_REMOVED", old.name, `${old} no longer implements interface ${type}.`),
      added: (type) => dangerous("INTERFACE_ADDED", old.name, `${type} added to interfaces implemented by ${old}.`)
    })
    return [...interfaces, ...fieldChanges(old, current)]
  }
  return breaking("TYPE_KIND_CHANGED", old.name, `${old} changed from ${kindOf(old)} to ${kindOf(current)}.`)
}

/** A built-in scalar comes and goes with its uses, and the introspection types with the server's version. */
const ownTypes = (schema: G.GraphQLSchema): Array<G.GraphQLNamedType> =>
  Object.values(schema.getTypeMap()).filter((type) => !G.isSpecifiedScalarType(type) && !G.isIntrospectionType(type))

export const typeChanges = (before: G.GraphQLSchema, after: G.GraphQLSchema): Array<Change> =>
  byName(ownTypes(before), ownTypes(after), {
    removed: ({ name }) => breaking("TYPE_REMOVED", name, `${name} was removed.`),
    added: ({ name }) => safe("TYPE_ADDED", name, `${name} was added.`),
    kept: (old, current) => [...contentChanges(old, current), ...documentationChanges(old.name, old, current)]
  })
