import type { Query } from "@sycorax/effect-query"
import { Schema } from "effect"
import { alternativesOf } from "../schema/ast/ast.ts"
import { ownName } from "../schema/ast/names.ts"
import { toRecord } from "../schema/definition/annotations.ts"

const named = (identifier: string | undefined): { readonly identifier?: string; readonly description?: string } => ({
  ...(identifier && { identifier }),
  ...toRecord({ isShared: true })
})

const PageInfo = Schema.Struct({
  hasPreviousPage: Schema.Boolean,
  hasNextPage: Schema.Boolean,
  startCursor: Schema.NullOr(Schema.String),
  endCursor: Schema.NullOr(Schema.String)
}).annotate(named("PageInfo"))

/** A node with its place in a list. */
export interface Edge<A> {
  readonly cursor: string
  readonly node: A
}

/** One page of a list, as Relay's specification has it. */
export interface Connection<A> {
  readonly edges: ReadonlyArray<Edge<A>>
  readonly nodes: ReadonlyArray<A>
  readonly pageInfo: {
    readonly hasPreviousPage: boolean
    readonly hasNextPage: boolean
    readonly startCursor: string | null
    readonly endCursor: string | null
  }
}

/** What a connection with a `totalCount` has. A query is run only if the field is selected. */
export interface Counted {
  readonly totalCount: number | Query.Query<number, unknown>
}

/** Options of `connection` and `edge`. */
export interface ConnectionOptions<Fields = {}, EdgeFields = {}, HasTotal extends boolean = boolean> {
  /** Adds the number of nodes on all pages together, which `fromTable` and `fromArray` give. */
  readonly totalCount?: HasTotal
  /** What stands before `Connection` and `Edge` in the names. The default is the name of the nodes. */
  readonly name?: string
  /** More keys of the connection, which its resolver gives. */
  readonly fields?: Fields
  /** More keys of each edge, such as the role of a member. */
  readonly edgeFields?: EdgeFields
}

type Keys = Schema.Struct.Fields

type With<A, More extends Keys> = keyof More extends never ? A : A & Schema.Struct.Type<More>

const nameOf = (node: Schema.Constraint, { name }: { readonly name?: string }, suffix: string): string | undefined => {
  const stem = name ?? ownName(alternativesOf(node.ast).wrappers)
  return stem && stem + suffix
}

/** The Schema of the edges of the connection with the same options, to which `Api.extend` can add resolvers. */
export const edge = <S extends Schema.Constraint, EdgeFields extends Keys = {}>(
  node: S,
  options: ConnectionOptions<Keys, EdgeFields> = {}
): Schema.Schema<With<Edge<S["Type"]>, NoInfer<EdgeFields>>> =>
  Schema.make(
    Schema.Struct({ cursor: Schema.String, node, ...options.edgeFields }).annotate(named(nameOf(node, options, "Edge")))
      .ast
  )

/** The Schema of a connection, named after its nodes: `BookConnection`, with `BookEdge`. `Api.extend` can add to it. */
export const connection = <
  S extends Schema.Constraint,
  Fields extends Keys = {},
  EdgeFields extends Keys = {},
  HasTotal extends boolean = false
>(
  node: S,
  options: ConnectionOptions<Fields, EdgeFields, HasTotal> = {}
): Schema.Schema<
  With<
    keyof EdgeFields extends never
      ? Connection<S["Type"]>
      : Omit<Connection<S["Type"]>, "edges"> & {
          readonly edges: ReadonlyArray<With<Edge<S["Type"]>, NoInfer<EdgeFields>>>
        },
    NoInfer<Fields>
  > &
    ([NoInfer<HasTotal>] extends [true] ? Counted : unknown)
> => {
  const own = { edges: Schema.Array(edge(node, options)), nodes: Schema.Array(node), pageInfo: PageInfo }
  return Schema.make(
    Schema.Struct({ ...own, ...(options.totalCount && { totalCount: Schema.Int }), ...options.fields }).annotate(
      named(nameOf(node, options, "Connection"))
    ).ast
  )
}
