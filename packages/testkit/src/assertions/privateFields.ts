/** Reads `#private` fields as a debugger does, through V8's inspector. The session is in-process and opens no port. */
import type { Runtime, Session } from "node:inspector"

type Fields = ReadonlyArray<readonly [name: string, value: unknown]>

interface Reply {
  readonly result?: Runtime.RemoteObject
  readonly privateProperties?: ReadonlyArray<{ readonly name: string; readonly value?: Runtime.RemoteObject }>
}

/** A session with its own thread replies before `post` returns. */
const ask = (session: Session, method: string, params: object): Reply => {
  let reply: Reply | undefined
  session.post(method, params, (error, result) => void (reply = error ? undefined : result))
  if (reply === undefined) throw new Error(`The inspector did not answer ${method}.`)
  return reply
}

const toArgument = ({ objectId, unserializableValue, value }: Runtime.RemoteObject): Runtime.CallArgument =>
  objectId !== undefined ? { objectId } : unserializableValue !== undefined ? { unserializableValue } : { value }

const connect = (): ((value: object) => Fields) => {
  const session = new (process.getBuiltinModule("node:inspector").Session)()
  session.connect()
  // Values pass to and from the inspector in this array. It is found through `process`, which all realms share.
  const tray: Array<unknown> = []
  const name = "@sycorax/testkit/tray"
  Reflect.set(process, name, tray)
  const objectId = ask(session, "Runtime.evaluate", { expression: `process["${name}"]` }).result?.objectId
  Reflect.deleteProperty(process, name)
  const call = (functionDeclaration: string, args: ReadonlyArray<Runtime.CallArgument> = []): Reply =>
    ask(session, "Runtime.callFunctionOn", { objectId, objectGroup: name, functionDeclaration, arguments: args })
  return (value) => {
    try {
      tray.push(value)
      const subject = call("function () { return this.pop() }").result?.objectId
      const { privateProperties = [] } = ask(session, "Runtime.getProperties", {
        objectId: subject,
        ownProperties: true
      })
      const fields = privateProperties.flatMap((field) => (field.value ? [[field.name, field.value] as const] : []))
      call(
        "function (...values) { this.push(...values) }",
        fields.map(([, remote]) => toArgument(remote))
      )
      if (tray.length !== fields.length) throw new Error("The inspector did not hand over the fields.")
      return fields.map(([field], at) => [field, tray[at]])
    } finally {
      tray.length = 0
      ask(session, "Runtime.releaseObjectGroup", { objectGroup: name })
    }
  }
}

let read: ((value: object) => Fields) | undefined

/** Undefined where the runtime has no inspector, or forbids its use. */
export const privateFieldsOf = (value: object): Fields | undefined => {
  try {
    return (read ??= connect())(value)
  } catch {
    return undefined
  }
}
