/** Tells whether an existing file is one that the command wrote, and so may be replaced. */
import * as G from "graphql"
import { banner } from "../emit/text.ts"

const [mark] = banner.split("\n")

const comments = /^(?:\s*(?:\/\/.*|\/\*[^]*?\*\/))*/

/** A tool may have put a licence above the mark. */
export const isGeneratedCode = (text: string): boolean => comments.exec(text)![0].split("\n").includes(mark)

export const isGeneratedManifest = (text: string): boolean => JSON.parse(text)?.generator === "sycorax"

/** Printed SDL has no mark. It is known by its form: no comment, no operation, and graphql-js's layout to the letter. */
export const isPrintedSchema = (text: string): boolean => {
  const document = G.parse(text)
  if (document.definitions.some(G.isExecutableDefinitionNode)) return false
  return (
    text === `${G.print(document)}\n` ||
    text === `${G.printSchema(G.buildASTSchema(document, { assumeValidSDL: true }))}\n`
  )
}
