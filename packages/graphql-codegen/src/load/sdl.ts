/** A schema from SDL in any number of files. */
import * as G from "graphql"
import { type Loaded, LoadError, locate, validate } from "./loaded.ts"
import { merge } from "./merge.ts"
import { printDocument, withoutBlanks } from "./spelling.ts"

/** A file of only comments is no GraphQL document, but it does no harm among others. */
const isBlank = (source: G.Source): boolean => new G.Lexer(source).advance().kind === G.TokenKind.EOF

const parseAll = (sources: ReadonlyArray<G.Source>): Array<G.DefinitionNode> => {
  const faults: Array<string> = []
  const definitions = sources.flatMap((source) => {
    try {
      return isBlank(source) ? [] : G.parse(source).definitions
    } catch (error) {
      faults.push(locate(error, source.name))
      return []
    }
  })
  if (faults.length > 0) throw new LoadError(faults.join("\n"))
  return definitions
}

/** Every kind of input ends here, so that one schema gives one output. */
export const fromDefinitions = (
  definitions: ReadonlyArray<G.DefinitionNode>,
  origin: string,
  scalars: ReadonlyArray<string> = []
): Loaded => {
  const given = withoutBlanks({ kind: G.Kind.DOCUMENT, definitions })
  const { document, errors, warnings } = merge(given.definitions, scalars)
  if (errors.length > 0) throw new LoadError(errors.map((error) => locate(error, origin)).join("\n"))
  if (!document.definitions.some(G.isTypeDefinitionNode)) throw new LoadError(`${origin}: It defines no types.`)
  // `merge` has checked the names. The rules of graphql-js would also refuse directives that are not declared.
  const schema = G.buildASTSchema(document, { assumeValidSDL: true })
  return {
    schema,
    print: () => printDocument(document, schema),
    warnings: [...warnings.map((warning) => locate(warning, origin)), ...validate(schema, origin)]
  }
}

/** `scalars` are the names that have a mapping, which the SDL need not declare. */
export const fromSdl = (
  sources: ReadonlyArray<G.Source>,
  origin: string,
  scalars: ReadonlyArray<string> = []
): Loaded => fromDefinitions(parseAll(sources), origin, scalars)
