import { hash } from "node:crypto"

export interface Response<Data> {
  readonly data: Data
  readonly errors?: ReadonlyArray<{ readonly message: string; readonly extensions?: Record<string, unknown> }>
}

/** Posts any GraphQL request, for a test that looks at more than the body. */
export const send = (url: string, body: object, headers: Record<string, string> = {}): Promise<globalThis.Response> =>
  fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body)
  })

export const post = async <Data = Record<string, unknown>>(url: string, query: string): Promise<Response<Data>> =>
  (await (await send(url, { query })).json()) as Response<Data>

/** The `extensions` that name a query by its hash. */
export const persisted = (query: string): object => ({
  persistedQuery: { version: 1, sha256Hash: hash("sha256", query) }
})
