/** Draws ids from 1 to `count`, where id n is drawn in proportion to 1 / n^skew. */
export function zipf(count: number, skew: number, random: () => number = Math.random): () => number {
  const cumulative = new Float64Array(count);
  let total = 0;
  for (let id = 1; id <= count; id++) {
    total += id ** -skew;
    cumulative[id - 1] = total;
  }
  return () => {
    const target = random() * total;
    return cumulative.findIndex((weight) => weight >= target) + 1;
  };
}

/**
 * Most readers look at the same few hundred reviews. That is more than a cache of 100 holds, and few enough that a
 * larger cache fills with them within seconds. A single Zipf curve would take many minutes to show the gain.
 */
export function reviewIds(random: () => number = Math.random): () => number {
  const popular = zipf(400, 0.55, random);
  const any = zipf(5000, 0.9, random);
  return () => (random() < 0.9 ? popular() : any());
}
