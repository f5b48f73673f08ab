import { Effect, Random } from "effect"

/** Gives what it was fed, and then what its source gives. */
export class FedRandom implements Random.Random {
  readonly doubles: Array<number> = []
  readonly ints: Array<number> = []
  private readonly source: Random.Random

  constructor(source: Random.Random) {
    this.source = source
  }

  nextDoubleUnsafe(): number {
    return this.doubles.shift() ?? this.source.nextDoubleUnsafe()
  }

  nextIntUnsafe(): number {
    return this.ints.shift() ?? this.source.nextIntUnsafe()
  }
}

/** `Random.withSeed`, with a source that `TestRandom` can feed. */
export const withSeed = <A, E, R>(effect: Effect.Effect<A, E, R>, seed: string | number): Effect.Effect<A, E, R> =>
  Random.withSeed(
    Effect.updateService(effect, Random.Random, (source) => new FedRandom(source)),
    seed
  )
