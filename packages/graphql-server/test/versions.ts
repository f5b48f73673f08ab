import { Api } from "@sycorax/graphql-server"
import { versionInfo } from "graphql"

/** The tests run on both versions of graphql. */
export const on16 = versionInfo.major === 16

/** SDL as the installed version prints it. graphql 16 puts no spaces inside the braces of an object value. */
export const printed = (sdl: string) => (on16 ? sdl.replaceAll("{ ", "{").replaceAll(" }", "}") : sdl)

/** `@defer` and `@stream`, where graphql has them. */
export const incrementalDelivery = on16 ? [] : [Api.incrementalDelivery]
