import { backend } from "./backend.ts"
import type { Operation } from "./schema.ts"

/** 1,000 rows: six scalars, a list of strings and a nested object. */
export const plain: Operation = {
  query: "{ products { id sku name price stock listed tags size { width height } } }",
  async byHand() {
    const products = (await backend.allProducts()).map(({ id, sku, name, price, stock, listed, tags, size }) => ({
      id,
      sku,
      name,
      price,
      stock,
      listed,
      tags: tags.slice(),
      size: { width: size.width, height: size.height }
    }))
    return { data: { products } }
  }
}
