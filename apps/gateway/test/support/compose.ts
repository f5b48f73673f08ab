import { composeServices } from "@apollo/composition"
import { composeServices as composeWithGuild } from "@theguild/federation-composition"
import { parse } from "graphql"

/** Takes the SDL of each subgraph by its name, and gives the supergraph's or throws. */
export type Composer = (subgraphs: Record<string, string>) => string

const services = (subgraphs: Record<string, string>) =>
  Object.entries(subgraphs).map(([name, sdl]) => ({ name, url: `http://127.0.0.1/${name}`, typeDefs: parse(sdl) }))

const supergraphOf = (result: { supergraphSdl?: string; errors?: ReadonlyArray<{ message: string }> }): string => {
  if (result.supergraphSdl === undefined) throw new Error(result.errors?.map(({ message }) => message).join("\n"))
  return result.supergraphSdl
}

export const composers = {
  Apollo: (subgraphs) => supergraphOf(composeServices(services(subgraphs))),
  // The Guild's library runs on graphql 17, which reads the documents of 16.
  "The Guild": (subgraphs) => supergraphOf(composeWithGuild(services(subgraphs) as never))
} satisfies Record<string, Composer>
