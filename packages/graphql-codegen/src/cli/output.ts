/** Writes and checks the output file. */
import { randomUUID } from "node:crypto"
import * as Fs from "node:fs"
import { dirname, join } from "node:path"
import { decode } from "../load/decode.ts"

/** By identity and not by name, so that links and file systems that ignore case count too. */
export const isAmong = (file: string, others: ReadonlyArray<string>): boolean => {
  const identity = (path: string): string | undefined => {
    const stats = Fs.statSync(path, { bigint: true, throwIfNoEntry: false })
    return stats && `${stats.dev}:${stats.ino}`
  }
  const own = identity(file)
  return own !== undefined && others.some((other) => identity(other) === own)
}

/** Git may have checked the file out with CRLF, which does not make it stale. */
export const isCurrent = (file: string, text: string): boolean =>
  Fs.existsSync(file) && Fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n") === text

/** A file that is absent or blank loses nothing. One that cannot be read as its kind is someone else's. */
export const mayReplace = (file: string, isOwn: (text: string) => boolean): boolean => {
  if (!Fs.existsSync(file)) return true
  const bytes = Fs.readFileSync(file)
  try {
    const text = decode(bytes, file)
    return text.trim() === "" || isOwn(text)
  } catch {
    return false
  }
}

/** A reader sees the old file or the new one, never a part. A link stays a link, and a file keeps its mode. */
export const writeAtomically = (file: string, text: string): void => {
  const old = Fs.statSync(file, { throwIfNoEntry: false })
  const target = old ? Fs.realpathSync(file) : file
  Fs.mkdirSync(dirname(target), { recursive: true })
  const temporary = join(dirname(target), `.sycorax-${randomUUID()}.tmp`)
  try {
    Fs.writeFileSync(temporary, text, { flag: "wx" })
    if (old) Fs.chmodSync(temporary, old.mode)
    Fs.renameSync(temporary, target)
  } finally {
    Fs.rmSync(temporary, { force: true })
  }
}
