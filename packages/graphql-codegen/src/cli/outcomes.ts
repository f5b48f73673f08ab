/** How a subcommand ends if it does not succeed. */
import { Data, Effect } from "effect"
import { messageOf } from "../load/loaded.ts"

/** The command could not do its work: exit code 2. */
export class Failure extends Data.TaggedError("Failure")<{ readonly message: string }> {}

/** The command did its work, and the answer should stop a build: exit code 1. */
export class Finding extends Data.TaggedError("Finding")<{ readonly message: string }> {}

export const fail = (message: string): Effect.Effect<never, Failure> => Effect.fail(new Failure({ message }))

export const attempt = <A>(run: () => A | Promise<A>, prefix = ""): Effect.Effect<A, Failure> =>
  Effect.tryPromise({ try: async () => run(), catch: (error) => new Failure({ message: prefix + messageOf(error) }) })
