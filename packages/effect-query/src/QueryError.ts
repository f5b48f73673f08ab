/** The defects that the engine raises. */
import * as Data from "effect/Data"
import * as Formatter from "effect/Formatter"

/** A source gave no result for a key. `find` and `Query.optional` give `None` instead. */
export class MissingResult extends Data.TaggedError("MissingResult")<{
  readonly source: string
  readonly key: unknown
}> {
  override get message(): string {
    return `The data source "${this.source}" has no result for the key ${Formatter.format(this.key)}. Use find or Query.optional if that is expected.`
  }
}

/** Loads wait for one another's keys, so that none of them can finish. */
export class DependencyCycle extends Data.TaggedError("DependencyCycle")<{
  readonly requests: ReadonlyArray<{ readonly source: string; readonly key: unknown }>
}> {
  override get message(): string {
    const names = this.requests.map(({ source, key }) => `${source}(${Formatter.format(key)})`)
    return `These keys cannot be loaded, because the batch of each waits for the next: ${[...names, names[0]].join(" -> ")}. If the keys themselves do not depend on each other, answer them one by one with DataSource.make.`
  }
}
