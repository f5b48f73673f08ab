import { Api } from "@sycorax/graphql-server"
import { authors } from "./authors.ts"
import { books } from "./books.ts"
import { members } from "./members.ts"
import { rentals } from "./rentals.ts"
import { search } from "./search.ts"

export const api = Api.merge(authors, books, members, rentals, search)
