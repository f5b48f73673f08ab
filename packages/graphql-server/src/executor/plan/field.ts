import { type FieldNode, type GraphQLObjectType, TypeNameMetaFieldDef } from "graphql"
import type { AnyField } from "../../internal/versions/types.ts"
import type { DeferUsage, Occurrence, Request } from "./collectFields.ts"
import type { Plan } from "./plan.ts"
import type { Access, Row, RowField } from "./rows.ts"
import type { Selection } from "./selection.ts"
import { type Shape, shapeOf } from "./shape.ts"

/**
 * What the row builder finishes with no call to a resolver. It leaves properties to a request's own `fieldResolver`,
 * and everything to calls while those are traced.
 */
export type Reading = "properties" | "typename" | "nothing"

export interface ArgumentSize {
  /** The number of values that are written in the query. */
  readonly literals: number
  /** The name of each variable, as often as it is used. */
  readonly variables: ReadonlyArray<string>
}

/** One response name of one selection. */
export class Field implements RowField {
  readonly plan: Plan
  readonly parentType: GraphQLObjectType
  readonly definition: AnyField
  readonly responseName: string
  readonly occurrences: ReadonlyArray<Occurrence<FieldNode>>
  readonly nodes: ReadonlyArray<FieldNode>
  readonly shape: Shape
  readonly access: Access
  /** The shape within all lists. */
  readonly named: Shape
  readonly hasStream: boolean
  /** The data that stands for a failure, in a field whose type is a union with its errors. */
  readonly failureAsData: ((failure: unknown) => unknown) | undefined
  /** Whether a batch resolver may be called beneath this field, once that has been asked. */
  selectsBatchResolver: boolean | undefined = undefined
  /** How large the arguments are, once that has been asked. */
  argumentSize: ArgumentSize | undefined = undefined
  /** Makes the arguments, once it is known that they are the same in every request. */
  constantArguments: (() => Row) | undefined = undefined
  /** The `@defer`s that this field is delivered under. */
  private readonly defers: ReadonlySet<DeferUsage>
  /** Planned as they are met, so that a union costs only the members that occur. */
  private selections: Map<GraphQLObjectType, Selection> | undefined = undefined
  private streamed: Field | undefined = undefined

  constructor(
    plan: Plan,
    parentType: GraphQLObjectType,
    definition: AnyField,
    occurrences: ReadonlyArray<Occurrence<FieldNode>>,
    defers: ReadonlySet<DeferUsage>,
    reading: Reading
  ) {
    const node = occurrences[0].node
    const responseName = (node.alias ?? node.name).value
    this.plan = plan
    this.parentType = parentType
    this.definition = definition
    this.responseName = responseName
    this.occurrences = occurrences
    this.nodes = occurrences.map((occurrence) => occurrence.node)
    this.shape = shapeOf(definition.type)
    for (this.named = this.shape; this.named.kind === "list";) this.named = this.named.of
    this.failureAsData = (definition.extensions.sycorax as Partial<Field> | undefined)?.failureAsData
    this.defers = defers
    this.hasStream = plan.incremental && node.directives?.some(({ name }) => name.value === "stream") === true
    // A property with arguments goes the long way, where arguments that cannot be coerced are an error.
    const isProperty = reading === "properties" && definition.args.length === 0 && !definition.resolve
    if (definition === TypeNameMetaFieldDef && reading !== "nothing") this.access = "typename"
    else if (!isProperty) this.access = "resolver"
    else this.access = this.shape.builtin === undefined ? "property" : "scalar"
  }

  /** Stores a column of results in the rows at the given indexes. Generated code replaces it. */
  write(rows: ReadonlyArray<Row>, indexes: ReadonlyArray<number> | undefined, results: ReadonlyArray<unknown>): void {
    const { responseName } = this
    for (let i = 0; i < results.length; i++) rows[indexes === undefined ? i : indexes[i]][responseName] = results[i]
  }

  get coordinate(): string {
    return `${this.parentType.name}.${this.definition.name}`
  }

  plannedOn(type: GraphQLObjectType): Selection | undefined {
    return this.selections?.get(type)
  }

  selectionOn(type: GraphQLObjectType, request: Request): Selection {
    let selection = this.plannedOn(type)
    if (selection === undefined) {
      selection = this.plan.select(request, type, this.occurrences, this.defers, false)
      ;(this.selections ??= new Map()).set(type, selection)
    }
    return selection
  }

  /** This field for the items that `@stream` delivers later, which belong to no deferred fragment around the list. */
  forStream(): Field {
    return (this.streamed ??= new Field(
      this.plan,
      this.parentType,
      this.definition,
      this.occurrences.map((occurrence) => ({ ...occurrence, defer: undefined })),
      new Set(),
      "typename"
    ))
  }
}
