/** The HTML document, and the policy that keeps it from reaching other hosts. */

export interface Page {
  readonly script: string
  readonly stylesheet: string
  readonly endpoint: string
  readonly defaultQuery: string | undefined
}

const escape = (text: string): string => text.replaceAll(/[&<>"'\r]/g, (character) => `&#${character.charCodeAt(0)};`)

export const html = ({ script, stylesheet, endpoint, defaultQuery }: Page): string => {
  const query = defaultQuery === undefined ? "" : ` data-default-query="${escape(defaultQuery)}"`
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>GraphiQL</title>
    <link rel="icon" href="data:,">
    <link rel="stylesheet" href="${escape(stylesheet)}">
    <script type="module" src="${escape(script)}"></script>
  </head>
  <body>
    <div id="graphiql" data-endpoint="${escape(endpoint)}"${query}></div>
    <noscript>GraphiQL needs JavaScript.</noscript>
  </body>
</html>
`
}

/** An endpoint on another origin, over HTTP and WebSocket. The pattern admits nothing that could end a directive. */
const foreignOrigins = (endpoint: string): ReadonlyArray<string> => {
  const origin = URL.canParse(endpoint) ? new URL(endpoint).origin : ""
  return /^https?:\/\/[\w.:[\]-]+$/.test(origin) ? [origin, origin.replace("http", "ws")] : []
}

export const contentSecurityPolicy = (endpoint: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    "worker-src 'self'",
    // Monaco writes style elements and attributes, and takes no nonce.
    "style-src 'self' 'unsafe-inline'",
    "font-src 'self'",
    "img-src 'self' data:",
    ["connect-src 'self'", ...foreignOrigins(endpoint)].join(" "),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'self'"
  ].join("; ")
