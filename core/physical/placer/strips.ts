import type { Spots } from '../floorplan/spots.ts';

/** Finds the pieces near a rectangle: the outline is cut into strips each way, and each strip has a bit for each piece in it. */
export class Strips {
  /** The results of `near`, at the front. */
  readonly found: Int32Array;
  private readonly words: number;
  private readonly strips: number;
  private readonly perWidth: number;
  private readonly perHeight: number;
  /** The columns' sets, and then the rows'. */
  private readonly bits: Int32Array;
  /** By piece: its first and last column and row. */
  private readonly entered: Int32Array;

  constructor(spots: Spots, width: number, height: number) {
    this.words = (spots.count + 31) >> 5;
    this.strips = Math.ceil(2.5 * Math.sqrt(spots.count));
    this.perWidth = this.strips / (width + 1);
    this.perHeight = this.strips / (height + 1);
    this.bits = new Int32Array(2 * this.strips * this.words);
    this.entered = new Int32Array(4 * spots.count);
    this.found = new Int32Array(spots.count);
    for (let piece = 0; piece < spots.count; piece++) this.follow(piece, spots);
  }

  follow(piece: number, { left, bottom, width, height }: Spots): void {
    const { bits, words, entered, strips } = this;
    const word = piece >> 5;
    const bit = 1 << piece;
    for (let side = 4 * piece; side < 4 * piece + 4; side += 2)
      for (let strip = entered[side]; strip <= entered[side + 1]; strip++)
        bits[strip * words + word] &= ~bit;
    entered[4 * piece] = left[piece] * this.perWidth;
    entered[4 * piece + 1] = (left[piece] + width[piece]) * this.perWidth;
    entered[4 * piece + 2] = strips + bottom[piece] * this.perHeight;
    entered[4 * piece + 3] = strips + (bottom[piece] + height[piece]) * this.perHeight;
    for (let side = 4 * piece; side < 4 * piece + 4; side += 2)
      for (let strip = entered[side]; strip <= entered[side + 1]; strip++)
        bits[strip * words + word] |= bit;
  }

  /** Returns how many may touch the rectangle, which lies within the outline. */
  near(left: number, bottom: number, right: number, top: number): number {
    const { bits, words, strips, found } = this;
    const west = ((left * this.perWidth) | 0) * words;
    const east = ((right * this.perWidth) | 0) * words;
    const south = (strips + ((bottom * this.perHeight) | 0)) * words;
    const north = (strips + ((top * this.perHeight) | 0)) * words;
    let count = 0;
    for (let word = 0; word < words; word++) {
      let inColumns = 0;
      let inRows = 0;
      for (let at = west; at <= east; at += words) inColumns |= bits[at + word];
      for (let at = south; at <= north; at += words) inRows |= bits[at + word];
      for (let both = inColumns & inRows; both !== 0; both &= both - 1)
        found[count++] = 32 * word + 31 - Math.clz32(both & -both);
    }
    return count;
  }
}
