import { expect, it, vi } from "vitest"

vi.mock("graphql", () => Promise.reject(new Error("Not installed.")))
vi.mock("@sycorax/graphql-client", () => Promise.reject(new Error("Not installed.")))

it("only the GraphQL entry point loads graphql or the client", async () => {
  await import("@sycorax/testkit")
  await import("@sycorax/testkit/query")
  await import("@sycorax/testkit/fixtures")
  await import("@sycorax/testkit/kafka")
  await expect(import("@sycorax/testkit/graphql")).rejects.toMatchObject({ cause: { message: "Not installed." } })
}, 30_000)
