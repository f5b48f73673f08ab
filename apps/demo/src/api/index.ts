import { Api, type Topic } from "@sycorax/graphql-server"
import type { SqlClient } from "effect/sql"
import type { Lending } from "../Lending.ts"
import { authors } from "./authors.ts"
import { books } from "./books.ts"
import { catalog } from "./catalog.ts"
import { members } from "./members.ts"
import { rentals } from "./rentals.ts"
import { search } from "./search.ts"

export const api: Api.Api<SqlClient.SqlClient | Lending | Topic.Broker> = Api.merge(
  authors,
  books,
  catalog,
  members,
  rentals,
  search,
  Api.incrementalDelivery
)
