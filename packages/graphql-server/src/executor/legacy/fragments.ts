/**
 * Note [Whole fragments]
 *
 * The executor runs and delivers a field once, however many fragments select it. A client of the path-based format
 * expects each fragment with all of its fields: Relay identifies an object by an `id` in the same payload, and learns
 * of an inner fragment only by reading the outer one. So fragments are read out of the data that has been delivered,
 * each as soon as none of its fields is missing. No resolver runs twice.
 */
import { Predicate } from "effect"
import { type DirectiveNode, type GraphQLObjectType, isObjectType } from "graphql"
import { notedTypeOf } from "../incremental/origin.ts"
import type { Request } from "../plan/collectFields.ts"
import { type Budget, bytesOfJson } from "../run/budget.ts"
import type { Execution } from "../run/execution.ts"
import type { Place } from "./place.ts"
import { type Deferral, Selection } from "./selection.ts"

interface Fragment extends Deferral {
  readonly place: Place
  /** How many fields it waits for. */
  missing: number
}

/** What reading a selection has come across. It counts only if the payload is sent. */
class Reading {
  readonly missing: Array<readonly [Place, string]> = []
  readonly fragments: Array<Fragment> = []
  readonly lists: Array<readonly [Place, Selection]> = []
  readonly failed: Array<Place> = []
  values = 0
  bytes = 0
}

const entryOf = <K, V>(map: Map<K, V>, key: K, initial: V): V => map.get(key) ?? map.set(key, initial).get(key)!

/** The deferred fragments of one response. */
export class Fragments {
  private readonly request: Request
  /** Repeated fields make this format larger than the result that the execution has paid for. */
  private readonly budget: Budget | undefined
  private readonly toRead: Array<Fragment> = []
  private readonly unsent = new Set<Fragment>()
  private readonly waiting = new Map<Place, Map<string, Array<Fragment>>>()
  private readonly found = new Map<Place, Set<DirectiveNode>>()
  /** What has been sent of each list, to find the fragments in the items that are streamed later. */
  private readonly lists = new Map<Place, Array<Selection>>()
  /** Objects that a wrapper has replaced, and whose type is therefore unknown. */
  private readonly untyped = new Set<Place>()
  /** Searched with the second part, so that the first is not delayed. */
  private initial: readonly [Place, Selection] | undefined

  constructor({ args, options }: Execution, root: Place) {
    const { schema, operation } = args
    const type = schema.getRootType(operation.operation)!
    this.initial = [root, new Selection(type, [[operation.selectionSet, undefined]])]
    this.request = args
    this.budget = options.budget?.afresh()
  }

  /** Whether the fields that arrive at a place will be sent in a fragment. */
  covers(place: Place): boolean {
    return !place.isWithin(this.untyped)
  }

  fieldArrived(place: Place, name: string): void {
    const fields = this.waiting.get(place)
    for (const fragment of fields?.get(name) ?? []) if (--fragment.missing === 0) this.toRead.push(fragment)
    fields?.delete(name)
  }

  itemArrived(list: Place, item: Place): void {
    for (const selection of this.lists.get(list) ?? []) this.search(item, selection)
  }

  /** The entries for the fragments that have become whole, outer ones first. */
  *takeWhole(): Generator<object> {
    if (this.initial !== undefined) this.search(...this.initial)
    this.initial = undefined
    for (const fragment of this.toRead) {
      const reading = new Reading()
      const data = this.read(fragment.place, fragment.selection, reading)
      fragment.missing = reading.missing.length
      if (fragment.missing === 0) yield this.send(fragment, data, reading)
      else this.budget?.spend(reading.values, 0)
      for (const [place, name] of reading.missing) {
        entryOf(entryOf(this.waiting, place, new Map()), name, []).push(fragment)
      }
    }
    this.toRead.length = 0
  }

  /** For the end of a response in which nothing was lost: what is still missing then, a wrapper has taken out. */
  *takeRest(): Generator<object> {
    for (const fragment of this.unsent) {
      const reading = new Reading()
      yield this.send(fragment, this.read(fragment.place, fragment.selection, reading), reading)
    }
  }

  private send(fragment: Fragment, data: unknown, reading: Reading): object {
    const { label, place } = fragment
    const { path } = place
    reading.bytes += bytesOfJson({ path, label })
    this.accept(reading)
    this.unsent.delete(fragment)
    const errors = reading.failed.flatMap((failed) => failed.errors!.splice(0))
    return { data, path, label, errors: errors.length > 0 ? errors : undefined }
  }

  /** Finds the fragments in data that is sent as it is. */
  private search(place: Place, selection: Selection): void {
    const reading = new Reading()
    this.read(place, selection, reading)
    reading.bytes = 0
    this.accept(reading)
  }

  private accept({ values, bytes, lists, fragments }: Reading): void {
    this.budget?.spend(values + fragments.length, bytes)
    for (const [list, selection] of lists) entryOf(this.lists, list, []).push(selection)
    for (const fragment of fragments) {
      const directives = entryOf(this.found, fragment.place, new Set())
      if (directives.has(fragment.directive)) continue
      directives.add(fragment.directive)
      this.unsent.add(fragment)
      this.toRead.push(fragment)
    }
  }

  private read(place: Place, selection: Selection, reading: Reading): unknown {
    const { value } = place
    if (place.errors !== undefined) reading.failed.push(place)
    if (Array.isArray(value)) {
      if (selection.sets.length > 0) reading.lists.push([place, selection])
      reading.values += place.length
      return Array.from({ length: place.length }, (_, index) => this.read(place.child(index)!, selection, reading))
    }
    const type = selection.sets.length > 0 ? this.typeOf(place, selection) : undefined
    if (type === undefined) {
      reading.bytes += bytesOfJson(value)
      return value
    }
    const { fields, deferrals } = selection.on(type, this.request)
    for (const deferral of deferrals) reading.fragments.push({ ...deferral, place, missing: 0 })
    const data: Record<string, unknown> = Object.create(null)
    for (const [name, inner] of fields) {
      const child = place.child(name)
      if (child === undefined) reading.missing.push([place, name])
      else {
        reading.values++
        reading.bytes += name.length + 4
        data[name] = this.read(child, inner, reading)
      }
    }
    return data
  }

  private typeOf(place: Place, { type }: Selection): GraphQLObjectType | undefined {
    if (!Predicate.isObject(place.value)) return undefined
    if (isObjectType(type)) return type
    const found = notedTypeOf(place.value)
    if (found === undefined) this.untyped.add(place)
    return found
  }
}
