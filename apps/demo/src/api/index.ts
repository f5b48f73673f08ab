import { Api, type Topic } from "@sycorax/graphql-server"
import type { Catalog } from "../Catalog.ts"
import type { Lending } from "../Lending.ts"
import { authors } from "./authors.ts"
import { books } from "./books.ts"
import { members } from "./members.ts"
import { rentals } from "./rentals.ts"
import { search } from "./search.ts"

export const api: Api.Api<Catalog | Lending | Topic.Broker> = Api.merge(
  authors,
  books,
  members,
  rentals,
  search,
  Api.incrementalDelivery
)
