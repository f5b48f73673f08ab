/** Reads the SDL of another server. */
import * as G from "graphql"
import { validateSDL } from "../internal/versions/privateParts.ts"
import { type Draft, emptyDraft } from "../schema/draft/draft.ts"
import type { Faults } from "../schema/draft/faults.ts"

export const broken: Draft = { ...emptyDraft, isBroken: true }

const placed = ({ message, locations: [at] = [] }: G.GraphQLError): string =>
  at === undefined ? message : `${message} It is at line ${at.line}, column ${at.column}.`

export const parseSdl = (at: string, sdl: string, faults: Faults): G.DocumentNode | undefined => {
  try {
    return G.parse(sdl)
  } catch (error) {
    faults.add(at, typeof sdl === "string" ? placed(error as G.GraphQLError) : "The SDL must be a string.")
    return undefined
  }
}

export const validSchema = (at: string, document: G.DocumentNode, faults: Faults): G.GraphQLSchema | undefined => {
  let errors: ReadonlyArray<G.GraphQLError> = validateSDL(document)
  const schema = errors.length === 0 ? G.buildASTSchema(document, { assumeValidSDL: true }) : undefined
  if (schema !== undefined) errors = G.validateSchema(schema)
  for (const error of errors) faults.add(at, placed(error))
  return errors.length === 0 ? schema : undefined
}
