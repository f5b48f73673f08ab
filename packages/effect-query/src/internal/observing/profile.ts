import type { Profile } from "../../Profile.ts"
import type { ObservedBatch, Status } from "./telemetry.ts"

/** What `Query.profile` and `Query.label` ask to have recorded about the requests beneath them. */
export class Profiling {
  readonly recorders: ReadonlyArray<Recorder>
  readonly label: string | undefined

  constructor(recorders: ReadonlyArray<Recorder>, label: string | undefined) {
    this.recorders = recorders
    this.label = label
  }

  attach(batch: ObservedBatch & { recording: Recording | undefined }): void {
    if (this.recorders.length === 0 || batch.source.family.isMemo) return
    const recording = (batch.recording ??= new Recording(batch))
    if (this.label !== undefined) recording.labels.add(this.label)
    for (const recorder of this.recorders) {
      recorder.recordings.add(recording)
      recording.recorders.add(recorder)
    }
  }
}

/** What profiles keep of one batch. */
export class Recording {
  readonly batch: ObservedBatch
  readonly labels = new Set<string>()
  readonly recorders = new Set<Recorder>()
  end: { readonly at: number; readonly status: Status } | undefined = undefined

  constructor(batch: ObservedBatch) {
    this.batch = batch
  }

  /** The batches that this one's load makes belong to the same profiles. */
  forLoad(): Profiling {
    return new Profiling([...this.recorders], `load ${this.batch.source.family.name}`)
  }

  finish(at: number, status: Status): void {
    this.end = { at, status }
  }
}

export class Recorder {
  readonly recordings = new Set<Recording>()
  private readonly startedAt = performance.now()

  profile(): Profile {
    const now = performance.now()
    const batches = [...this.recordings]
      .filter(({ batch }) => batch.stages.length > 0)
      .sort((a, b) => a.batch.startedAt - b.batch.startedAt)
      .map(({ batch, labels, end }) => ({
        source: batch.source.family.name,
        keys: batch.stages.flat().map((entry) => entry.key),
        labels: [...labels],
        startMillis: Math.max(0, batch.startedAt - this.startedAt),
        durationMillis: (end?.at ?? now) - Math.max(batch.startedAt, this.startedAt),
        status: end?.status ?? ("running" as const)
      }))
    return { durationMillis: now - this.startedAt, batches }
  }
}
