import { counted } from '../util/collections.ts';

/** A range of cycles. */
export interface Bounds {
  readonly min: number;
  /** Null if there is no upper bound. */
  readonly max: number | null;
}

export function describeBounds({ min, max }: Bounds): string {
  if (max === null) return `at least ${counted(min, 'cycle')}`;
  return min === max ? counted(min, 'cycle') : `${min} to ${counted(max, 'cycle')}`;
}
