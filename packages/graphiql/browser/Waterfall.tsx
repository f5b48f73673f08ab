import type { ReactNode } from "react"
import type { Batch, Profile } from "./profile.ts"

/** An unbatched request can have thousands of batches, and the first rows already show why. */
const maxRows = 200

const millis = (duration: number): string => `${duration.toFixed(duration < 100 ? 1 : 0)} ms`

const count = (n: number, one: string, many: string): string => `${n.toLocaleString("en")} ${n === 1 ? one : many}`

const details = ({ keys, size, labels, startMillis }: Batch): string =>
  [
    `Keys: ${keys.join(", ")}${size > keys.length ? ", …" : ""}`,
    ...(labels.length > 0 ? [`Labels: ${labels.join(", ")}`] : []),
    `Started at ${millis(startMillis)}`
  ].join("\n")

const Row = ({ batch, span }: { batch: Batch; span: number }): ReactNode => {
  const percent = (duration: number): string => `${(100 * duration) / span}%`
  return (
    <tr title={details(batch)} data-status={batch.status}>
      <th scope="row">{batch.source}</th>
      <td>{count(batch.size, "key", "keys")}</td>
      <td className="waterfall-track">
        <div style={{ marginLeft: percent(batch.startMillis), width: percent(batch.durationMillis) }} />
      </td>
      <td>
        {batch.status !== "success" && <span className="waterfall-status">{batch.status} </span>}
        {millis(batch.durationMillis)}
      </td>
    </tr>
  )
}

const Batches = ({ profile: { batches, durationMillis } }: { profile: Profile }): ReactNode => {
  if (batches.length === 0) return <p>This request used no data source.</p>
  const span = batches.reduce((end, batch) => Math.max(end, batch.startMillis + batch.durationMillis), durationMillis)
  const rows = batches.toSorted((a, b) => a.startMillis - b.startMillis).slice(0, maxRows)
  return (
    <>
      <table>
        <tbody>
          {rows.map((batch, index) => (
            <Row key={index} batch={batch} span={span || 1} />
          ))}
        </tbody>
      </table>
      {batches.length > maxRows && <p>And {count(batches.length - maxRows, "more batch", "more batches")}.</p>}
    </>
  )
}

export const Waterfall = ({ profile }: { profile: Profile | undefined }): ReactNode => (
  <details className="waterfall" data-testid="waterfall" open>
    <summary>
      {profile
        ? `${count(profile.batches.length, "batch", "batches")} in ${millis(profile.durationMillis)}`
        : "Batches"}
    </summary>
    {profile ? (
      <Batches profile={profile} />
    ) : (
      <p>No profile. Switch profiling on in the server and run a query to see its batches here.</p>
    )}
  </details>
)
