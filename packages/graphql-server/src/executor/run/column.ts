/**
 * Note [Levels and columns]
 *
 * The response is built from the top down, in place. A `Level` is many containers that were made together: the rows
 * of one step, or the arrays of one list field. A `Column` is many places in a level's containers that have the same
 * type. Completing a column of objects or lists makes the next level.
 *
 * Nothing is recorded for a place but the index of its container. Its path, and the places above it that a null must
 * bubble to, are found by walking up, and only when someone asks.
 */
import type { ResponsePath } from "graphql"
import type { Field } from "../plan/field.ts"
import type { Row } from "../plan/rows.ts"
import type { Shape } from "../plan/shape.ts"
import type { Payload } from "./payload.ts"

export class Level {
  /** The places where the containers stand; undefined if each is the root of a payload. */
  readonly column: Column | undefined
  readonly containers: ReadonlyArray<object>
  /** The payloads that the roots above this level belong to. */
  readonly payloads: ReadonlyArray<Payload>
  /** The containers that a null has replaced. */
  private nulled: Set<number> | undefined = undefined
  private paths: Array<ResponsePath | undefined> | undefined = undefined
  private fieldPaths: Map<Field, Array<ResponsePath | undefined>> | undefined = undefined

  constructor(column: Column | undefined, containers: ReadonlyArray<object>, payloads: ReadonlyArray<Payload>) {
    this.column = column
    this.containers = containers
    this.payloads = payloads
  }

  payloadOf(index: number): Payload {
    if (this.payloads.length === 1) return this.payloads[0]
    return this.column === undefined ? this.payloads[index] : this.column.payloadOf(index)
  }

  pathOf(index: number): ResponsePath | undefined {
    return this.column === undefined
      ? this.payloads[index].path
      : ((this.paths ??= [])[index] ??= this.column.pathOf(index))
  }

  /** Libraries know a field by its path object, so the paths beneath it must lead back to that very one. */
  pathOfField(index: number, field: Field): ResponsePath {
    let paths = this.fieldPaths?.get(field)
    if (paths === undefined && field.named.kind !== "leaf") (this.fieldPaths ??= new Map()).set(field, (paths = []))
    const path = paths?.[index] ?? {
      prev: this.pathOf(index),
      key: field.responseName,
      typename: field.parentType.name
    }
    if (paths !== undefined) paths[index] = path
    return path
  }

  markNulled(index: number): void {
    ;(this.nulled ??= new Set()).add(index)
  }

  /** Whether a null has replaced this container or one above it. */
  isNulled(index: number): boolean {
    if (this.nulled?.has(index)) return true
    return this.column === undefined ? this.payloads[index].isDropped : this.column.isNulled(index)
  }
}

export class Column {
  readonly level: Level
  readonly field: Field
  readonly shape: Shape
  /** For each place, its container; undefined if there is one place in each. */
  readonly owners: ReadonlyArray<number> | undefined
  /** For each place, its index in a list; undefined if the places are the field itself. */
  readonly positions: ReadonlyArray<number> | undefined

  constructor(
    level: Level,
    field: Field,
    shape: Shape,
    owners: ReadonlyArray<number> | undefined,
    positions: ReadonlyArray<number> | undefined
  ) {
    this.level = level
    this.field = field
    this.shape = shape
    this.owners = owners
    this.positions = positions
  }

  ownerOf(place: number): number {
    return this.owners === undefined ? place : this.owners[place]
  }

  payloadOf(place: number): Payload {
    return this.level.payloadOf(this.ownerOf(place))
  }

  isNulled(place: number): boolean {
    return this.level.isNulled(this.ownerOf(place))
  }

  pathOf(place: number): ResponsePath {
    const owner = this.ownerOf(place)
    return this.positions === undefined
      ? this.level.pathOfField(owner, this.field)
      : { prev: this.level.pathOf(owner), key: this.positions[place], typename: undefined }
  }

  /**
   * Calls back for the places beneath each of some containers, among the first `size`. Places keep the order of their
   * containers at every level, so those beneath one lie together.
   */
  forEachBeneath(
    containers: ReadonlyMap<Level, ReadonlyArray<number>>,
    size: number,
    f: (place: number) => void
  ): void {
    const firstFrom = (level: Level, wanted: number): number => {
      let [low, high] = [0, size]
      while (low < high) {
        const middle = (low + high) >>> 1
        if (this.containerAt(level, middle) < wanted) low = middle + 1
        else high = middle
      }
      return low
    }
    for (let level: Level | undefined = this.level; level !== undefined; level = level.column?.level) {
      for (const index of containers.get(level) ?? []) {
        for (let place = firstFrom(level, index), to = firstFrom(level, index + 1); place < to; place++) f(place)
      }
    }
  }

  private containerAt(level: Level, place: number): number {
    const owner = this.ownerOf(place)
    return this.level === level ? owner : this.level.column!.containerAt(level, owner)
  }

  /** The column of only these places, which are in order. */
  only(places: ReadonlyArray<number>): Column {
    const { owners, positions } = this
    return new Column(
      this.level,
      this.field,
      this.shape,
      owners ? pick(owners, places) : places,
      positions && pick(positions, places)
    )
  }

  /** The level of the containers that are to stand in these places. */
  fill(containers: ReadonlyArray<object>): Level {
    this.storeAll(containers)
    return new Level(this, containers, this.level.payloads)
  }

  store(place: number, result: unknown): void {
    const container = this.level.containers[this.ownerOf(place)] as Row
    container[this.positions === undefined ? this.field.responseName : this.positions[place]] = result
  }

  storeAll(results: ReadonlyArray<unknown>): void {
    const { owners, positions } = this
    if (positions === undefined) return this.field.write(this.level.containers as ReadonlyArray<Row>, owners, results)
    const lists = this.level.containers as ReadonlyArray<Array<unknown>>
    for (let i = 0; i < results.length; i++) lists[owners === undefined ? i : owners[i]][positions[i]] = results[i]
  }
}

/** The path of the field that a list item is part of. */
export const fieldPath = (path: ResponsePath): ResponsePath =>
  typeof path.key === "number" ? fieldPath(path.prev!) : path

export const pick = <A>(values: ReadonlyArray<A>, places: ReadonlyArray<number>): Array<A> =>
  places.map((place) => values[place])

/** Stands in a column's values for a place that needs nothing more. */
export const settled = Symbol("settled")

export const placesLeft = (values: ReadonlyArray<unknown>): Array<number> => {
  const places: Array<number> = []
  for (let place = 0; place < values.length; place++) if (values[place] !== settled) places.push(place)
  return places
}
