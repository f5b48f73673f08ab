/** The two sizes at which a check for N+1 runs. */
export const checkedSizes = (sizes: readonly [number, number] = [2, 10]): readonly [small: number, large: number] => {
  const [small, large] = sizes
  if (!Number.isInteger(small) || !Number.isInteger(large) || small < 1 || large <= small)
    throw new RangeError(`The sizes must be two rising whole numbers from 1 up, but they are ${small} and ${large}.`)
  return sizes
}
