import { Result } from "effect"
import type { GraphQLSchema } from "graphql"
import { type Api, type Part, partsOf } from "../definition/definition.ts"
import { deriveSchema } from "../derive/deriveSchema.ts"
import { type Draft, emptyDraft, fromDraft, toDraft } from "../draft/draft.ts"
import { Faults } from "../draft/faults.ts"
import { SchemaFaults } from "../draft/SchemaFaults.ts"
import { addSdl } from "../import/sdl.ts"
import { mergeDrafts } from "../transform/merge.ts"
import { render } from "./render.ts"
import { validate } from "./validate.ts"

/** Stands for a part whose faults leave nothing to go on with. It is never served. */
const broken: Draft = { ...emptyDraft, isBroken: true }

/** The parts as one schema, not yet validated: those from Schemas and the sealed ones first, and SDL on top. */
export const buildDraft = (
  api: Api<unknown>,
  faults: Faults,
  options?: { readonly adoptsExtensions: boolean }
): Draft => {
  const ofKind = <Kind extends Part["kind"]>(kind: Kind): Array<Extract<Part, { kind: Kind }>> =>
    partsOf(api).filter((part): part is Extract<Part, { kind: Kind }> => part.kind === kind)
  const derived = deriveSchema(ofKind("extension"), ofKind("declaration"), faults)
  const drafts = [derived ? toDraft(derived) : broken, ...ofKind("sealed").map((part) => part.build(faults))]
  if (drafts.some(({ isBroken }) => isBroken)) return broken
  const merged = mergeDrafts(drafts, faults)
  return ofKind("sdl").length === 0
    ? merged
    : (addSdl(merged, ofKind("sdl"), faults, options?.adoptsExtensions ?? false) ?? broken)
}

export interface Built {
  readonly schema: GraphQLSchema
  readonly render: () => string
}

/** A standard, valid GraphQLSchema, or else every fault. */
export const build = (api: Api<unknown>): Result.Result<Built, SchemaFaults> => {
  const faults = new Faults()
  const draft = buildDraft(api, faults)
  const schema = fromDraft(draft)
  if (!draft.isBroken) validate(schema, faults)
  if (faults.all.length > 0) return Result.fail(new SchemaFaults({ faults: faults.all }))
  return Result.succeed({ schema, render: () => (draft.render ?? render)(schema) })
}
