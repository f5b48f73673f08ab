import type { Plugin } from "vite"

/** GraphiQL's stylesheet inlines 600 kB of fonts: two for text, where the system's will do, and a copy of Monaco's. */
export const dropInlineFonts: Plugin = {
  name: "drop-inline-fonts",
  enforce: "pre",
  transform: {
    filter: { id: /graphiql\/dist\/style\.css$/ },
    handler: (css) => css.replaceAll(/@font-face\s*\{[^}]*url\(data:[^}]*\}/g, "")
  }
}
