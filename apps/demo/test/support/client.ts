export interface Response<Data> {
  readonly data: Data
  readonly errors?: ReadonlyArray<{ readonly message: string; readonly extensions?: Record<string, unknown> }>
}

export const post = async <Data = Record<string, unknown>>(url: string, query: string): Promise<Response<Data>> => {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query })
  })
  return (await response.json()) as Response<Data>
}
