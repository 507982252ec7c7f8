import { pinId } from '../../model/design/netlist.ts';
import type { WeightedNet } from '../../model/physical/hpwl.ts';
import {
  type PlacedModule,
  type Placement,
  type Rect,
  type Size,
  onGrid,
  rectOnGrid,
  withHalo,
} from '../../model/physical/placement.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import type { Net, Piece } from './problem.ts';

/** A floorplan's modules with their halos, and after them its keep-outs. */
export function piecesOf(
  { modules, keepOuts = [] }: Placement,
  shapesOf: (module: PlacedModule) => readonly Size[],
): Piece[] {
  const rooms = modules.map((module): Piece => {
    if (module.locked) return { shapes: [], fixedAt: withHalo(module) };
    const around = (sideUm: number): number => onGrid(sideUm + 2 * module.haloUm);
    return {
      shapes: shapesOf(module).map(({ widthUm, heightUm }) => ({
        widthUm: around(widthUm),
        heightUm: around(heightUm),
      })),
    };
  });
  return [...rooms, ...keepOuts.map((fixedAt) => ({ shapes: [], fixedAt }))];
}

export function modulesIn(
  rooms: readonly Rect[],
  modules: readonly PlacedModule[],
): PlacedModule[] {
  return modules.map((module, index) =>
    module.locked
      ? module
      : {
          ...module,
          ...rectOnGrid(withHalo({ ...module, ...rooms[index], haloUm: -module.haloUm })),
        },
  );
}

export function numberedNets(
  nets: readonly WeightedNet[],
  { modules, pins }: Pick<Placement, 'modules' | 'pins'>,
): Net[] {
  const numbers = new Map(modules.map(({ id }, index) => [id, index]));
  const pinOf = indexBy(pins, ({ port }) => pinId(port));
  return nets.map(({ ends, weight }) => ({
    pieces: ends.flatMap((id) => numbers.get(id) ?? []),
    pads: ends.filter((id) => !numbers.has(id)).map((id) => lookup(pinOf, id)),
    weight,
  }));
}
