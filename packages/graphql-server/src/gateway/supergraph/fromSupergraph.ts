import type { HttpClient } from "effect/http"
import * as G from "graphql"
import { type Api, makeApi } from "../../schema/definition/definition.ts"
import type { Draft } from "../../schema/draft/draft.ts"
import { choices, type Faults } from "../../schema/draft/faults.ts"
import type { Backend } from "../backend.ts"
import { endpoint } from "../endpoint.ts"
import { frontOf } from "../front/front.ts"
import { needsOf } from "../front/needs.ts"
import { Service } from "../front/notes.ts"
import { checkEndpoint, checkKeys, endpointKeys, type ServicesOf, type SupergraphOptions } from "../options.ts"
import { broken, parseSdl, validSchema } from "../schemas.ts"
import { rulesOf } from "./access.ts"
import { joinsOn } from "./joins.ts"
import { planner } from "./planner.ts"
import { servedPart } from "./served.ts"
import { specsOf } from "./specs.ts"

type Options = SupergraphOptions<unknown>

const at = "supergraph"

/** The subgraphs, by their names in the enum `join__Graph`. */
const subgraphsOf = (schema: G.GraphQLSchema, options: Options, faults: Faults): Map<string, Backend> => {
  const graphs = schema.getType("join__Graph")
  const listed = (G.isEnumType(graphs) ? graphs.getValues() : []).flatMap((value) =>
    joinsOn("graph", value).map(({ name, url }) => ({ id: value.name, name: String(name), url: String(url) }))
  )
  if (listed.length === 0) faults.add(at, "Its enum join__Graph names no subgraph.")
  const { subgraphs = {}, forwardHeaders, headers, timeout } = options
  const names = listed.map(({ name }) => name)
  for (const [name, own] of Object.entries(subgraphs)) {
    if (!names.includes(name))
      faults.add(at, `There are options for "${name}", which is no subgraph. ${choices(names)}`)
    checkKeys(`subgraph ${name}`, own, ["url", "webSocket", ...endpointKeys], faults)
  }
  return new Map(
    listed.map(({ id, name, url: composed }) => {
      const { url = composed, ...own } = Object.hasOwn(subgraphs, name) ? subgraphs[name] : {}
      const connection = { forwardHeaders, headers, timeout, ...own }
      checkEndpoint(`subgraph ${name}`, url, connection, faults)
      return [id, endpoint(`the subgraph "${name}"`, url, connection)]
    })
  )
}

const draftOf = (sdl: string, options: Options, faults: Faults): Draft => {
  const before = faults.all.length
  const { authorize = {}, needs = {} } = options
  checkKeys(at, options, ["subgraphs", "authorize", "needs", ...endpointKeys], faults)
  checkKeys("authorize", authorize, ["authenticated", "scopes", "policy"], faults)
  const document = parseSdl(at, sdl, faults)
  if (document === undefined) return broken
  const specs = specsOf(document, faults)
  const whole = faults.all.length === before ? validSchema(at, document, faults) : undefined
  const served = whole && validSchema(at, servedPart(document, specs), faults)
  if (whole === undefined || served === undefined) return broken
  const subgraphs = subgraphsOf(whole, options, faults)
  const keyOf = (type: string): string | undefined =>
    joinsOn("type", whole.getType(type)!).find(({ key }) => key !== undefined)?.key as string | undefined
  const ruleOf = rulesOf(whole, specs, authorize, faults)
  const particulars = { needs: needsOf(served, { keyOf, ruleOf }, needs, faults), ruleOf }
  if (faults.all.length > before) return broken
  try {
    return frontOf(served, new Service(planner(sdl, whole, subgraphs)), particulars)
  } catch (error) {
    faults.add(at, `It cannot be planned. ${(error as Error).message}`)
    return broken
  }
}

/** A composed Apollo Federation supergraph as an Api, which asks the subgraphs through `HttpClient`. */
export const fromSupergraph: {
  (sdl: string): Api<HttpClient.HttpClient>
  <Given extends SupergraphOptions<unknown>>(
    sdl: string,
    options: Given
  ): Api<HttpClient.HttpClient | ServicesOf<Given>>
} = (sdl: string, options: Options = {}): Api =>
  makeApi({ kind: "sealed", build: (faults) => draftOf(sdl, options, faults) })
