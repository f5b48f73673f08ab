import * as G from "graphql"
import { operations } from "../draft/draft.ts"
import { allElements, type SchemaElement } from "../../internal/elements.ts"
import { directivesOn } from "../draft/meta.ts"

/** Those that `printSchema` prints by itself. */
const printedAlready = new Set(["deprecated", "specifiedBy", "oneOf"])

export const printUses = (element: SchemaElement): string =>
  directivesOn(element)
    .flatMap((use) => (printedAlready.has(use.name.value) ? [] : [` ${G.print(use)}`]))
    .join("")

/** For each coordinate in printed SDL, the offset at which its directives belong. */
const offsetsIn = (sdl: string): Array<readonly [coordinate: string, offset: number]> => {
  const end = (node: G.ASTNode): number => node.loc!.end
  const args = (
    owner: string,
    nodes: ReadonlyArray<G.InputValueDefinitionNode> = []
  ): Array<readonly [string, number]> => nodes.map((arg) => [`${owner}(${arg.name.value}:)`, end(arg)])
  return G.parse(sdl).definitions.flatMap((node): Array<readonly [string, number]> => {
    if (node.kind === G.Kind.DIRECTIVE_DEFINITION) return args(`@${node.name.value}`, node.arguments)
    if (node.kind === G.Kind.SCHEMA_DEFINITION)
      return [["schema", sdl.lastIndexOf(" {", node.operationTypes[0].loc!.start)]]
    if (!G.isTypeDefinitionNode(node)) return []
    const name = node.name.value
    const head = [node.name, ...("interfaces" in node ? (node.interfaces ?? []) : []), ...(node.directives ?? [])].at(
      -1
    )!
    const members = "fields" in node ? node.fields : "values" in node ? node.values : []
    return [
      [name, end(head)],
      ...(members ?? []).flatMap((member): Array<readonly [string, number]> => {
        const coordinate = `${name}.${member.name.value}`
        return [...args(coordinate, "arguments" in member ? member.arguments : []), [coordinate, end(member)]]
      })
    ]
  })
}

/** `printSchema`, with the directives that are used. */
export const render = (schema: G.GraphQLSchema): string => {
  const uses = new Map(allElements(schema).map(({ coordinate, element }) => [coordinate, printUses(element)]))
  let sdl = G.printSchema(schema)
  if (sdl === "" || [...uses.values()].every((text) => text === "")) return sdl
  if (uses.get("schema") !== "" && !offsetsIn(sdl).some(([coordinate]) => coordinate === "schema")) {
    const roots = operations.flatMap((operation) =>
      schema.getRootType(operation) ? [`  ${operation}: ${schema.getRootType(operation)}\n`] : []
    )
    sdl = `schema {\n${roots.join("")}}\n\n${sdl}`
  }
  let from = 0
  const pieces = offsetsIn(sdl).map(
    ([coordinate, offset]) => sdl.slice(from, (from = offset)) + (uses.get(coordinate) ?? "")
  )
  return pieces.join("") + sdl.slice(from)
}
