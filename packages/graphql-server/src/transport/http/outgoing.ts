/** The headers and cookies that resolvers give the response to the HTTP request that they serve. */
import { Context, Effect, Result, Scope } from "effect"
import { Cookies } from "effect/http"
import { checkHeader, type Fields, mergeFields } from "../../internal/headers.ts"

/** Gathers headers until the response begins. */
export class Outgoing {
  private fields: Fields | undefined = undefined
  private isSent = false

  add(fields: Fields): boolean {
    if (!this.isSent) this.fields = mergeFields(this.fields ?? {}, fields)
    return !this.isSent
  }

  take(): Fields | undefined {
    this.isSent = true
    return this.fields
  }
}

const CurrentOutgoing: Context.Reference<Outgoing | undefined> = Context.Reference<Outgoing | undefined>(
  "@sycorax/graphql-server/Outgoing",
  { defaultValue: () => undefined }
)

/** The services of one request: the server's, a scope, and its response's headers. */
export const requestContext = (
  server: Context.Context<never>,
  scope: Scope.Scope,
  outgoing: Outgoing | undefined
): Context.Context<Scope.Scope> => Context.add(Context.add(server, Scope.Scope, scope), CurrentOutgoing, outgoing)

/**
 * Sets a header of the response, from a resolver, a wrapper or `services`. It gives false if there is none to set it
 * on: over a WebSocket, outside a server, or once a streamed response has begun. A header that HTTP cannot carry is a
 * defect.
 */
export const setHeader = (name: string, value: string): Effect.Effect<boolean> =>
  Effect.map(CurrentOutgoing, (outgoing) => {
    checkHeader(name.toLowerCase(), value)
    return outgoing?.add({ headers: { [name]: value } }) ?? false
  })

const cautious: Cookies.Cookie["options"] = { path: "/", httpOnly: true, secure: true, sameSite: "lax" }

/**
 * Sets a cookie, as {@link setHeader} sets a header. The value is percent-encoded. Unless `options` says otherwise, the
 * cookie is `HttpOnly`, `Secure` and `SameSite=Lax`, for the path `/`. `maxAge: 0` removes it.
 */
export const setCookie = (name: string, value: string, options?: Cookies.Cookie["options"]): Effect.Effect<boolean> =>
  Effect.suspend(() => {
    const given = Object.entries(options ?? {}).filter(([, setting]) => setting !== undefined)
    const cookie = Result.getOrThrow(Cookies.makeCookie(name, value, { ...cautious, ...Object.fromEntries(given) }))
    return setHeader("set-cookie", Cookies.serializeCookie(cookie))
  })
