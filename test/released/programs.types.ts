// Programs that compiled against 0.1.0, and that an addition to a type could break.
import type { LookAhead } from "@sycorax/graphql-server/executor"
import { Assertion } from "@sycorax/testkit"
import type { TestClient } from "@sycorax/testkit/graphql"

export const assertions: Array<Assertion.Assertion<unknown>> = [Error, TypeError].map(Assertion.isInstanceOf)

export const stub: LookAhead = { fields: new Set(), into: () => stub, on: () => stub }

export const wrapped = ({ execute, data, subscribe, events }: TestClient.TestClient): TestClient.TestClient => ({
  execute,
  data: (query, variables) => data(query, variables),
  subscribe,
  events
})
