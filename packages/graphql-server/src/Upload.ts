/** Files as arguments, for a server with `uploads: true`. */
import { type Effect, Schema, type Stream } from "effect"
import type { GraphQLError } from "graphql"
import { toRecord } from "./schema/definition/annotations.ts"

/** A file whose headers have arrived. Its name and type are the client's word, so make no path of them. */
export interface File {
  readonly filename: string
  readonly mediaType: string
  /** The bytes as they arrive. Each variable that has the file can read them once, until the response is sent. */
  readonly content: Stream.Stream<Uint8Array, GraphQLError>
}

/** A file of the request. An operation starts before its files have arrived, so `open` waits for this one. */
export class Pending {
  readonly open: Effect.Effect<File, GraphQLError>

  /** Tests can make one to pass as a variable. */
  constructor(open: Effect.Effect<File, GraphQLError>) {
    this.open = open
  }
}

/** The scalar `Upload`, for arguments. */
export const Upload: Schema.Codec<Pending> = Schema.instanceOf(Pending, {
  expected: "a file of a multipart request"
}).annotate(toRecord({ scalar: { name: "Upload", description: "A file of a multipart request." } }))
