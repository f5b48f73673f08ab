import "graphiql/setup-workers/vite"
import "graphiql/style.css"
import "./style.css"
import { GraphiQL } from "graphiql"
import { type ReactNode, useState } from "react"
import { createRoot } from "react-dom/client"
import type { Profile } from "./profile.ts"
import { makeTransport } from "./transport.ts"
import { Waterfall } from "./Waterfall.tsx"

const root = document.getElementById("graphiql")!
const { endpoint = "", defaultQuery } = root.dataset

const App = (): ReactNode => {
  const [profile, setProfile] = useState<Profile>()
  const [transport] = useState(() => makeTransport(new URL(endpoint, location.href), setProfile))
  return (
    <GraphiQL transport={transport} {...(defaultQuery === undefined ? {} : { defaultQuery })}>
      <GraphiQL.Footer>
        <Waterfall profile={profile} />
      </GraphiQL.Footer>
    </GraphiQL>
  )
}

createRoot(root).render(<App />)
