import { type Cause, Schema } from "effect"

type Issue = Schema.Struct<{ readonly path: Schema.$Array<Schema.String>; readonly message: Schema.String }>

const InputIssue: Issue = Schema.Struct({
  path: Schema.Array(Schema.String).annotateKey({
    description: "The argument, and then the fields and indexes within it."
  }),
  message: Schema.String
}).annotate({ identifier: "InputIssue" })

const Base: Schema.Class<
  InvalidInput,
  Schema.TaggedStruct<"InvalidInput", { readonly issues: Schema.$Array<Issue> }>,
  Cause.YieldableError
> = Schema.TaggedError<InvalidInput>()("InvalidInput", { issues: Schema.Array(InputIssue) })

/**
 * Arguments that their Schemas refuse, with every issue. A field that lists this in its `errors` fails with it in place
 * of `BAD_USER_INPUT`, and with `errorUnion` gives it as data. A resolver may fail with it too.
 */
export class InvalidInput extends Base {
  override get message(): string {
    return this.issues.length === 1 ? "The input has 1 issue." : `The input has ${this.issues.length} issues.`
  }
}
