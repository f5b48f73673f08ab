import { Context } from "effect"

/** What aspects tell the properties beneath them. */
export interface PropertySettings {
  readonly samples?: number | undefined
  readonly size?: number | undefined
  readonly shrinks?: number | undefined
  readonly seed?: string | number | undefined
}

export const PropertySettings = Context.Reference<PropertySettings>("@sycorax/testkit/PropertySettings", {
  defaultValue: () => ({})
})
