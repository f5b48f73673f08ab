export const hash = (seed: number, text: string): number => {
  for (let i = 0; i < text.length; i++) seed = Math.imul(seed ^ text.charCodeAt(i), 16_777_619)
  return seed >>> 0
}

export const seeded = (seed: number) => {
  const below = (bound: number): number => {
    seed = (seed + 0x9e3779b9) | 0
    const mixed = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad)
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 8) % bound
  }
  return {
    below,
    chance: (percent: number) => below(100) < percent,
    pick: (choices) => choices[below(choices.length)],
    times: (count: number, make) => Array.from({ length: count }, (_, i) => make(i))
  }
}
