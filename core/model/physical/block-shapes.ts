import { range } from '../util/collections.ts';
import { type Size, onGrid } from './placement.ts';

const SOFT_SHAPES = 13;

/** The shapes that a block of a block plan may take. */
export type ShapeRule =
  | { readonly kind: 'hard'; readonly upright?: Size }
  | {
      readonly kind: 'soft';
      readonly areaUm2: number;
      /** Bounds on the width over the height. */
      readonly leastAspect: number;
      readonly mostAspect: number;
      readonly turns: boolean;
    };

export type SoftShapeRule = Extract<ShapeRule, { kind: 'soft' }>;

export function turned({ widthUm, heightUm }: Size): Size {
  return { widthUm: heightUm, heightUm: widthUm };
}

/** Narrowest first. A soft block's are spread evenly over its aspects. */
export function shapesOf(shapeRule: ShapeRule, { widthUm, heightUm }: Size): Size[] {
  const own = shapeRule.kind === 'hard' ? [{ widthUm, heightUm }] : softShapes(shapeRule);
  const all = shapeRule.kind === 'hard' || shapeRule.turns ? [...own, ...own.map(turned)] : own;
  return [...new Map(all.map((shape) => [shape.widthUm, shape])).values()].sort(
    (a, b) => a.widthUm - b.widthUm,
  );
}

function softShapes({ areaUm2, leastAspect, mostAspect }: SoftShapeRule): Size[] {
  return range(SOFT_SHAPES).map((index) => {
    const aspect = leastAspect * (mostAspect / leastAspect) ** (index / (SOFT_SHAPES - 1));
    return {
      widthUm: onGrid(Math.sqrt(areaUm2 * aspect)),
      heightUm: onGrid(Math.sqrt(areaUm2 / aspect)),
    };
  });
}

/** How far an aspect ratio is from those that the rule allows, as a logarithm. */
export function distortionOf(
  { leastAspect, mostAspect, turns }: SoftShapeRule,
  aspect: number,
): number {
  const beyond = (ratio: number): number => Math.max(1, leastAspect / ratio, ratio / mostAspect);
  const least = turns ? Math.min(beyond(aspect), beyond(1 / aspect)) : beyond(aspect);
  return least === 1 ? 0 : Math.log(least);
}
