import type { Placement, Rect } from '../physical/placement.ts';
import { pinId } from './netlist.ts';

/** Where every module and pin lies, by the id that the netlist knows it under. */
export function terminalsOf({
  modules,
  pins,
}: Pick<Placement, 'modules' | 'pins'>): Map<string, Rect> {
  return new Map<string, Rect>([
    ...modules.map((module) => [module.id, module] as const),
    ...pins.map(
      ({ port, xUm, yUm }) => [pinId(port), { xUm, yUm, widthUm: 0, heightUm: 0 }] as const,
    ),
  ]);
}
