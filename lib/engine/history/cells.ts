export const CELL_BYTES = 4;

export function packCells(values: readonly number[]): Uint8Array<ArrayBuffer> {
  const cells = new DataView(new ArrayBuffer(values.length * CELL_BYTES));
  values.forEach((value, position) => {
    cells.setFloat32(position * CELL_BYTES, value);
  });
  return new Uint8Array(cells.buffer);
}

export function cellReader(bytes: Uint8Array): (position: number) => number {
  const cells = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return (position) => cells.getFloat32(position * CELL_BYTES);
}

/** The mean and the peak of some polls, which may come already rolled up. */
export class Tally {
  #sum = 0;
  #polls = 0;
  peak = -Infinity;

  add(mean: number, peak: number, polls: number): void {
    this.#sum += mean * polls;
    this.#polls += polls;
    this.peak = Math.max(this.peak, peak);
  }

  get mean(): number {
    return this.#sum / this.#polls;
  }
}

export function tallyIn<Key>(tallies: Map<Key, Tally>, key: Key): Tally {
  const known = tallies.get(key);
  if (known) return known;
  const tally = new Tally();
  tallies.set(key, tally);
  return tally;
}
