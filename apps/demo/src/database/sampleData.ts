// Rows computed from their position, so that every new database starts out the same.
import { Array, DateTime } from "effect"

const adjectives = "Amber Brief Distant Drowned Gilded Hollow Last Patient Quiet Salt".split(" ")
const subjects = "Almanac Atlas Bell Compass Garden Harbour Lantern Ledger Orchard Tide".split(" ")
const seasons = "Autumn Dawn Dusk Midnight Morning Noon Spring Summer Twilight Winter".split(" ")
const places = "Cliffs Dunes Fens Hills Isles Marshes Moors Reefs Straits Woods".split(" ")

/** Each decimal digit of the position picks one word, so 10,000 titles are all different. */
const titleOf = (position: number): string => {
  // Multiplying by a number coprime to 10,000 shuffles the positions, so that neighbours differ in every word.
  const digits = (position * 3_719) % 10_000
  const [adjective, subject, season, place] = [adjectives, subjects, seasons, places].map(
    (words, index) => words[Math.floor(digits / 10 ** index) % 10]
  )
  return `The ${adjective} ${subject} of the ${season} ${place}`
}

const day = (days: number): string =>
  DateTime.formatIso(DateTime.add(DateTime.makeUnsafe("2025-01-01T09:00Z"), { days }))

const hasOpenRental = (position: number): boolean => position % 4 === 1

export const authors = Array.makeBy(1_000, (position) => ({ name: `Author ${position + 1}` }))

export const members = Array.makeBy(500, (position) => ({ name: `Member ${position + 1}` }))

export const books = (authorIds: ReadonlyArray<number>): ReadonlyArray<Record<string, unknown>> =>
  Array.makeBy(10_000, (position) => {
    const copies = 1 + (position % 3)
    return {
      title: titleOf(position),
      authorId: authorIds[position % authorIds.length],
      copies,
      available: hasOpenRental(position) ? copies - 1 : copies
    }
  })

/** Half of the books have been rented and returned, and a quarter have a copy out. */
export const rentals = (
  bookIds: ReadonlyArray<number>,
  memberIds: ReadonlyArray<number>
): ReadonlyArray<Record<string, unknown>> =>
  bookIds.flatMap((bookId, position) => {
    const start = position % 300
    const member = (offset: number) => memberIds[(Math.floor(position / 4) * 7 + offset) % memberIds.length]
    const past = { bookId, memberId: member(position % 4), rentedAt: day(start), returnedAt: day(start + 14) }
    const open = { bookId, memberId: member(2), rentedAt: day(start + 30), returnedAt: null }
    return [...(position % 4 < 2 ? [past] : []), ...(hasOpenRental(position) ? [open] : [])]
  })
