import assert from "node:assert"

const at = (data, path) => path.reduce((value, key) => value[key], data)

/** Puts an incremental result together as a client would, and checks that it keeps to the protocol. */
export const merge = async (result) => {
  const json = (value) => JSON.parse(JSON.stringify(value))
  if (!("initialResult" in result))
    return { ...json(result), initial: JSON.stringify(result.data), failed: [], payloads: [] }
  const { data, errors = [], pending } = json(result.initialResult)
  const merged = { data, errors, initial: JSON.stringify(data), announced: pending, failed: [], payloads: [] }
  const open = new Map(pending.map(({ id, path }) => [id, path]))
  let hasNext = true
  for await (const next of result.subsequentResults) {
    assert(hasNext, "a payload follows the last")
    const payload = json(next)
    merged.payloads.push(json(next))
    for (const { id, path } of payload.pending ?? []) {
      assert(!open.has(id), "an id is announced twice")
      open.set(id, path)
    }
    for (const { id, subPath = [], data: fields, items, errors = [] } of payload.incremental ?? []) {
      const target = at(data, [...open.get(id), ...subPath])
      if (items) target.push(...items)
      else {
        assert(
          Object.keys(fields).every((key) => !Object.hasOwn(target, key)),
          "a field is delivered twice"
        )
        Object.assign(target, fields)
      }
      merged.errors.push(...errors)
    }
    for (const { id, errors } of payload.completed ?? []) {
      if (errors) merged.failed.push({ path: open.get(id), errors })
      assert(open.delete(id), "an id that is not open is completed")
    }
    hasNext = payload.hasNext
  }
  assert(!hasNext && open.size === 0, "the payloads end early")
  return merged
}
