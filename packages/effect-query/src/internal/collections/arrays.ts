/**
 * Note [Young arrays]
 *
 * V8 watches each array literal and each `new Array`. Once a hundred arrays from one of them have outlived a
 * collection, as they do in any large run, it makes all later ones in the old generation. There they keep what they
 * hold alive long after the run, and every run from then on takes twice the time. A plain call of `Array` is not
 * watched, so arrays that a run makes by the hundred, or makes large, come from here.
 */
export const arrayOfSize = <A>(length: number): Array<A> => Array<A>(length)

export const arrayOf = <A>(first: A): Array<A> => {
  const array = arrayOfSize<A>(1)
  array[0] = first
  return array
}
