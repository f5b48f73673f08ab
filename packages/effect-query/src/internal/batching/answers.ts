/** How the answer to a request reaches the strand that asked. */
import * as Cause from "effect/Cause"
import * as Option from "effect/Option"
import { MissingResult } from "../../QueryError.ts"
import type { AnyCause } from "../evaluation/node.ts"
import {
  Evaluate,
  Failed,
  interruption,
  type State,
  type Strand,
  type StrandEnv,
  Succeeded
} from "../evaluation/strand.ts"
import { type KeyRequest, missing, type Source } from "./source.ts"

/** A strand that has asked, with what an answer needs of its `Env`. */
type Asker = Strand<
  StrandEnv & {
    readonly batchedItem: { deliver(strand: Strand, state: State, value: unknown): void; withdraw(): void } | undefined
    redirected(request: KeyRequest): KeyRequest
  }
>

const deliver = (strand: Asker, state: State, value: unknown): void => {
  const batchedItem = strand.env.batchedItem
  if (batchedItem === undefined) strand.resume(state, value)
  else batchedItem.deliver(strand, state, value)
}

export const missingResult = (source: Source, key: unknown): AnyCause =>
  Cause.die(new MissingResult({ source: source.family.name, key }))

export const answer = (strand: Asker, request: KeyRequest, value: unknown): void => {
  if (request.optional) deliver(strand, Succeeded, value === missing ? Option.none() : Option.some(value))
  else if (value !== missing) deliver(strand, Succeeded, value)
  else deliver(strand, Failed, missingResult(request.source, request.key))
}

/**
 * Wrappings of a source share values but not failures: a caller that joined another wrapping's request asks again,
 * so that it gets its own retries and never a timeout that its type does not show.
 */
export const refuse = (strand: Asker, request: KeyRequest, failed: Source, cause: AnyCause): void => {
  if (request.optional && failed.family.isAbsence?.(cause)) answer(strand, request, missing)
  else if (strand.env.redirected(request).source === failed) deliver(strand, Failed, cause)
  else deliver(strand, Evaluate, request)
}

/** Resumes a strand that was interrupted while it waited for an answer. */
export const withdraw = (strand: Asker): void => {
  strand.env.batchedItem?.withdraw()
  strand.resume(Failed, interruption)
}
