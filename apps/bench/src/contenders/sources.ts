import { DataSource } from "@sycorax/effect-query"
import { backend } from "../workloads/backend.ts"

export const Authors = DataSource.ordered({ name: "Authors", load: backend.authors })
export const BooksByAuthor = DataSource.ordered({ name: "BooksByAuthor", load: backend.booksByAuthor })
export const ReviewsByBook = DataSource.ordered({ name: "ReviewsByBook", load: backend.reviewsByBook })
export const Users = DataSource.ordered({ name: "Users", load: backend.users })
export const Items = DataSource.ordered({ name: "Items", load: backend.items })
export const Groups = DataSource.ordered({ name: "Groups", load: backend.groups })
