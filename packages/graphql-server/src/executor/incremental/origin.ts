/**
 * What the data of a result with `@defer` does not show: the request that it answers, and the type of each object in
 * an abstract position. The path-based format needs both to tell which fields belong to a fragment.
 */
import { BREAK, type DocumentNode, type GraphQLObjectType, visit } from "graphql"
import type { Execution } from "../run/execution.ts"

const documents = new WeakMap<DocumentNode, boolean>()
const executions = new WeakMap<object, Execution>()
const types = new WeakMap<object, GraphQLObjectType>()

const mayDefer = ({ options, args: { document } }: Execution): boolean => {
  if (options.incremental !== "deliver") return false
  if (!documents.has(document)) {
    documents.set(document, false)
    visit(document, {
      Directive: ({ name }) => (name.value === "defer" ? documents.set(document, true) && BREAK : false)
    })
  }
  return documents.get(document)!
}

export const noteExecution = (execution: Execution, initialData: object): void => {
  if (mayDefer(execution)) executions.set(initialData, execution)
}

export const noteType = (execution: Execution, rows: ReadonlyArray<object>, type: GraphQLObjectType): void => {
  if (mayDefer(execution)) for (const row of rows) types.set(row, type)
}

export const executionOf = (initialData: object): Execution | undefined => executions.get(initialData)

export const notedTypeOf = (row: object): GraphQLObjectType | undefined => types.get(row)
