import { DataSource } from "@sycorax/effect-query"
import { Api } from "@sycorax/graphql-server"
import { Schema } from "effect"

export const loads: Array<ReadonlyArray<number>> = []

export const Ports = DataSource.byKey({
  name: "Ports",
  load: async (ids: ReadonlyArray<number>) => {
    loads.push(ids)
    return ids.map((id) => ({ id, name: `Port ${id}` }))
  },
  key: (port) => port.id
})

export const home = (portId: number) => Ports.get(portId)

const Port = Schema.Struct({ id: Schema.Int, name: Schema.String }).annotate({ identifier: "Port" })
const Ship = Schema.Struct({ portId: Schema.Int }).annotate({ identifier: "Ship" })

export const api = Api.merge(
  Api.query((field) => ({
    ships: field(Schema.Array(Ship), { resolve: () => [1, 2, 1].map((portId) => ({ portId })) })
  })),
  Api.extend(Ship, (field) => ({ home: field(Port, { resolve: (ship) => home(ship.portId) }) }))
)
