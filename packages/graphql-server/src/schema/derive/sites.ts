import { GraphQLString } from "graphql"

/** Where a Schema is used. */
export interface Site {
  /** The schema coordinate, for faults. */
  readonly coordinate: string
  /** The name that a type gets here if it has none of its own. */
  readonly name: string
}

/** What marks the place of a faulty type, so that derivation can go on and find the other faults. */
export const placeholder = GraphQLString

const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1)

/** The site of a field of an object or input type. */
export const fieldSite = (type: string, field: string): Site => ({
  coordinate: `${type}.${field}`,
  name: type.replace(/Input$/, "") + capitalize(field)
})

/** The site of an argument of a field. */
export const argumentSite = (field: Site, argument: string): Site => ({
  coordinate: `${field.coordinate}(${argument}:)`,
  name: field.name + capitalize(argument)
})
