import { Spec } from "@sycorax/testkit"
import { TestClient } from "@sycorax/testkit/graphql"
import { TestQuery } from "@sycorax/testkit/query"
import { api } from "./api.ts"

const batches = (expected: number) =>
  Spec.test(`makes ${expected}`, function* () {
    const client = yield* TestClient.make(api)
    yield* TestQuery.assertBatches(client.data("{ ships { home { name } } }"), { Ports: expected })
  })

// The second must fail, and point at this file.
Spec.run(Spec.suite("batches", batches(1), batches(3)))
