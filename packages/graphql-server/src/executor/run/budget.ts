import type { GraphQLError, ResponsePath } from "graphql"
import { sizeOfValue } from "../../internal/sizeOfValue.ts"

/** What one result may take. The interpreter's `Limits` says what each means. */
export interface Allowance {
  readonly maxValues: number
  readonly maxResponseBytes: number
  readonly maxDeferred: number
  readonly maxArgumentValues: number
  readonly maxErrors: number
}

/**
 * What is left of an allowance. Several executions may share one. Work is paid for before it is done wherever its size
 * is known, and a payment that does not fit throws the refusal, which ends the whole execution.
 */
export class Budget {
  values: number
  /** Set once a limit has been passed that ends the execution. */
  refusal: GraphQLError | undefined = undefined
  /** Set once there are too many errors. It then stands for each further one. */
  overflow: GraphQLError | undefined = undefined
  private bytes: number
  private deferred: number
  private argumentValues: number
  private errors: number
  private variableSizes: Map<string, number> | undefined = undefined
  private readonly allowance: Allowance
  private readonly refuse: (limit: keyof Allowance) => GraphQLError

  constructor(allowance: Allowance, refuse: (limit: keyof Allowance) => GraphQLError) {
    this.values = allowance.maxValues
    this.bytes = allowance.maxResponseBytes
    this.deferred = allowance.maxDeferred
    this.argumentValues = allowance.maxArgumentValues
    this.errors = allowance.maxErrors
    this.allowance = allowance
    this.refuse = refuse
  }

  /** Another budget, with all of the same allowance. */
  afresh(): Budget {
    return new Budget(this.allowance, this.refuse)
  }

  spend(values: number, bytes: number): void {
    if ((this.values -= values) < 0) this.stop("maxValues")
    if ((this.bytes -= bytes) < 0) this.stop("maxResponseBytes")
    if (this.refusal !== undefined) throw this.refusal
  }

  /** Pays for fragments or streams at a depth of the response. The client is told the path and the label of each. */
  spendDeferred(count: number, path: ResponsePath | undefined, labelLength: number): void {
    if ((this.deferred -= count) < 0) this.stop("maxDeferred")
    this.spend(0, count * (bytesOfPart + bytesOfPath(path) + labelLength))
  }

  /** Pays for reading arguments. A variable's first use has been paid for by sending it. */
  spendArguments(literals: number, variables: ReadonlyArray<string>, given: Readonly<Record<string, unknown>>): void {
    let size = literals
    for (const name of variables) {
      const value = given[name]
      if (typeof value !== "object" && typeof value !== "string") continue
      const known = this.variableSizes?.get(name)
      if (known === undefined) (this.variableSizes ??= new Map()).set(name, -1)
      else size += known >= 0 ? known : this.variableSizes!.set(name, sizeOfValue(value)).get(name)!
    }
    if ((this.argumentValues -= size) < 0) this.stop("maxArgumentValues")
  }

  /** Whether there is room for another error. */
  takeError(): boolean {
    if (--this.errors >= 0) return true
    this.overflow ??= this.refuse("maxErrors")
    return false
  }

  private stop(limit: keyof Allowance): never {
    throw (this.refusal ??= this.refuse(limit))
  }
}

const bytesOfPart = 40

export const bytesOfPath = (path: ResponsePath | undefined): number => {
  let bytes = 0
  for (let at = path; at !== undefined; at = at.prev) bytes += typeof at.key === "string" ? at.key.length + 3 : 4
  return bytes
}

/** A value that JSON cannot hold counts for nothing here, and fails when the response is written. */
export const bytesOfJson = (value: unknown): number => {
  try {
    return JSON.stringify(value)?.length ?? 0
  } catch {
    return 0
  }
}
