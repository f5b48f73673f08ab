/** A client's operations, from GraphQL files and from the exports of modules. */
import { Predicate } from "effect"
import * as G from "graphql"
import { filesOf, moduleFile, readSource, splitExport } from "../load/files.ts"
import { importModule } from "../load/importModule.ts"
import { noteInput } from "../load/inputsRead.ts"
import { LoadError, locate } from "../load/loaded.ts"
import { isDocument } from "../load/module.ts"

/** One operation with its fragments, and the text that a client sends for it. */
export interface Operation {
  readonly document: G.DocumentNode
  readonly text: string
}

const isRequest = (value: unknown): value is { readonly body: { readonly query: string } } =>
  Predicate.hasProperty(value, "body") &&
  Predicate.hasProperty(value.body, "query") &&
  Predicate.isString(value.body.query)

const isCollection = (value: unknown): value is object =>
  Array.isArray(value) || (Predicate.isObject(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value)))

/** A client sends these as they are, so each keeps its text. */
const operationsIn = (value: unknown, name: string, seen: Set<unknown>): Array<Operation> => {
  const text = isRequest(value) ? value.body.query : isDocument(value) ? G.print(value) : undefined
  if (text !== undefined) {
    const document = G.parse(new G.Source(text, name))
    return document.definitions.some(isOperation) ? [{ document, text }] : []
  }
  if (!isCollection(value) || seen.has(value)) return []
  seen.add(value)
  return Object.entries(value).flatMap(([key, inner]) => operationsIn(inner, `${name}.${key}`, seen))
}

const fromModule = async (file: string, wanted: string | undefined): Promise<Array<Operation>> =>
  Object.entries(await importModule(file).catch((error) => Promise.reject(new LoadError(locate(error, file))))).flatMap(
    ([name, value]) =>
      wanted === undefined || wanted === name ? operationsIn(value, `${file}#${name}`, new Set()) : []
  )

const isOperation = (node: G.DefinitionNode): node is G.OperationDefinitionNode =>
  node.kind === G.Kind.OPERATION_DEFINITION

const isFragment = (node: G.DefinitionNode): node is G.FragmentDefinitionNode =>
  node.kind === G.Kind.FRAGMENT_DEFINITION

/** An operation may use the fragments of any file. */
const fromSources = (sources: ReadonlyArray<G.Source>): Array<Operation> => {
  const definitions = sources.flatMap((source) =>
    new G.Lexer(source).advance().kind === G.TokenKind.EOF ? [] : G.parse(source).definitions
  )
  const fragments = new Map<string, G.FragmentDefinitionNode>()
  for (const fragment of definitions.filter(isFragment)) {
    const earlier = fragments.get(fragment.name.value)
    if (earlier !== undefined && G.print(earlier) !== G.print(fragment)) {
      throw new G.GraphQLError(`There is another fragment named "${fragment.name.value}".`, { nodes: fragment })
    }
    fragments.set(fragment.name.value, fragment)
  }
  return definitions.filter(isOperation).map((operation) => {
    const used = new Set<G.DefinitionNode>([operation])
    for (const node of used) {
      G.visit(node, { FragmentSpread: ({ name }) => void used.add(fragments.get(name.value) ?? operation) })
    }
    const document: G.DocumentNode = { kind: G.Kind.DOCUMENT, definitions: [...used] }
    return { document, text: G.print(document) }
  })
}

export interface Operations {
  readonly operations: ReadonlyArray<Operation>
  readonly files: ReadonlyArray<string>
}

/** It rejects with a `LoadError`. */
export const loadOperations = async (inputs: ReadonlyArray<string>): Promise<Operations> => {
  const operations: Array<Operation> = []
  const files = new Set<string>()
  try {
    for (const { path, exportName } of inputs.map(splitExport)) {
      await noteInput(path)
      for (const file of await filesOf(path)) {
        files.add(file)
        if (moduleFile.test(file)) operations.push(...(await fromModule(file, exportName)))
      }
    }
    operations.push(...fromSources([...files].filter((file) => !moduleFile.test(file)).map(readSource)))
  } catch (error) {
    throw error instanceof LoadError ? error : new LoadError(locate(error, inputs.join(", ")))
  }
  if (operations.length > 0) return { operations, files: [...files] }
  throw new LoadError(`${inputs.join(", ")}: There is no operation. A module exports them as Client.request(…).`)
}
