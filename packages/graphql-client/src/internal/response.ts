/** Responses as servers write them. */
import * as Predicate from "effect/Predicate"

const withoutNull = (object: Record<string, unknown>, keys: ReadonlyArray<string>): Record<string, unknown> =>
  Object.fromEntries(Object.entries(object).filter(([key, value]) => value !== null || !keys.includes(key)))

/** Many servers write null for a key that the specification has them leave out. Anything else stays as it came. */
export const normalize = (body: unknown): unknown => {
  if (!Predicate.isObject(body)) return body
  const response = withoutNull(body, ["errors", "extensions"])
  if (Array.isArray(response.errors)) {
    response.errors = response.errors.map((error: unknown) =>
      Predicate.isObject(error) ? withoutNull(error, ["path", "locations", "extensions"]) : error
    )
  }
  return response
}

/** The objects of a list in a response, which may be absent. */
export const objectsIn = (list: unknown): Array<Record<string, unknown>> =>
  Array.isArray(list) ? list.filter(Predicate.isObject) : []

/** Whether the operation ran. If not, its errors are about the request as a whole. */
export const hasRun = (body: unknown): body is Record<string, unknown> =>
  Predicate.isObject(body) &&
  (Predicate.isObject(body.data) || objectsIn(body.errors).some(({ path }) => Array.isArray(path) && path.length > 0))
