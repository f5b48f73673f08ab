/** What this process has read, for `--watch`. */
import { statSync } from "node:fs"
import { filesOf } from "./files.ts"

/** An argument or a file, and the state in which it was found. */
export interface InputRead {
  readonly input: string
  readonly state: string
}

export const inputsRead: Array<InputRead> = []

const stateOfFile = (file: string): string => {
  const stats = statSync(file, { throwIfNoEntry: false })
  return stats === undefined ? "missing" : `${file} ${stats.mtimeMs} ${stats.size}`
}

/** It changes when one of the input's files does, and when one comes or goes. */
export const stateOf = (input: string): Promise<string> =>
  filesOf(input).then(
    (files) => files.map(stateOfFile).join("\n"),
    () => "missing"
  )

/** Each is called before the reading, so that a change meanwhile is seen as one. */
export const noteInput = async (input: string): Promise<void> =>
  void inputsRead.push({ input, state: await stateOf(input) })

export const noteFile = (file: string): void => void inputsRead.push({ input: file, state: stateOfFile(file) })
