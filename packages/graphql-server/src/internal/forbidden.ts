import { GraphQLError } from "graphql"

/** What a client is told by any guard. */
export const forbidden = ({
  parentType,
  fieldName
}: {
  readonly parentType: { readonly name: string }
  readonly fieldName: string
}): GraphQLError =>
  new GraphQLError(`You are not allowed to use ${parentType.name}.${fieldName}.`, { extensions: { code: "FORBIDDEN" } })
