import { Effect } from "effect"
import { assertAgreement } from "./agreement.ts"
import type { Budget, Observation } from "./protocol.ts"
import { entrantsOf, importRow, type Row } from "./Row.ts"
import { spawn } from "./spawn.ts"

export interface Pace {
  readonly warmUp: Budget
  /** One contender's turn in a round, which gives one sample. */
  readonly slice: Budget
  readonly rounds: number
}

export interface Measurement {
  readonly row: string
  readonly backendCalls: number
  /** In the order of `entrantsOf`. Samples are milliseconds per run. */
  readonly contenders: ReadonlyArray<{
    readonly name: string
    readonly target: number | undefined
    readonly samples: ReadonlyArray<number>
  }>
}

const compare = async (name: string, row: Row, pace: Pace, variables: Record<string, string>): Promise<Measurement> => {
  const entrants = entrantsOf(row)
  const processes = entrants.map((_, position) => spawn(name, position, row, variables))
  const observe = async (): Promise<ReadonlyArray<Observation>> => {
    if (row.sharedTraffic === undefined) return Promise.all(processes.map((contender) => contender.observe()))
    // One at a time, or nothing would tell whose traffic it is.
    const observations: Array<Observation> = []
    await row.sharedTraffic(variables)
    for (const contender of processes)
      observations.push({ ...(await contender.observe()), traffic: await row.sharedTraffic(variables) })
    return observations
  }
  const check = async (): Promise<ReadonlyArray<Observation>> => {
    const observations = await observe()
    assertAgreement(name, observations)
    return observations
  }

  try {
    await check()
    for (const contender of processes)
      await contender.time(row.post === undefined ? pace.warmUp : { ...pace.warmUp, millis: 2 * pace.warmUp.millis })

    // One process works at a time, and each round starts with another, so that drift falls on all alike.
    const samples = processes.map((): Array<number> => [])
    for (let round = 0; round < pace.rounds; round++) {
      for (let turn = 0; turn < processes.length; turn++) {
        const position = (round + turn) % processes.length
        samples[position].push(await processes[position].time(pace.slice))
      }
    }

    // Hot code may take other paths than cold code, so it is checked too.
    const observations = await check()
    return {
      row: name,
      backendCalls: observations[0].traffic.calls,
      contenders: observations.map(({ name }, position) => ({
        name,
        target: entrants[position].target,
        samples: samples[position]
      }))
    }
  } finally {
    for (const contender of processes) contender.stop()
  }
}

export const measure = async (name: string, pace: Pace): Promise<Measurement> => {
  const row = await importRow(name)
  const setUp = (await row.setUp?.()) ?? Effect.succeed({})
  const measured = Effect.flatMap(setUp, (variables) => Effect.promise(() => compare(name, row, pace, variables)))
  return Effect.runPromise(Effect.scoped(measured))
}
