import { shapeRuleOf } from '../../model/design/design.ts';
import { pinId } from '../../model/design/netlist.ts';
import { type ShapeRule, turned } from '../../model/physical/block-shapes.ts';
import { hpwlOf } from '../../model/physical/hpwl.ts';
import { type PlacedModule, type Placement, enclosing } from '../../model/physical/placement.ts';
import { sum } from '../../model/util/collections.ts';
import { Names } from '../../model/util/names.ts';
import { joinLines } from '../text/lines.ts';

export interface Floorplanning {
  readonly placement: Placement;
  /** Blocks and pins, by id. */
  readonly nets: readonly (readonly string[])[];
  readonly moulds: Readonly<Record<string, ShapeRule>>;
}

/** A unique name for each block and pad, since these formats keep both in one namespace. */
function wordsFor({ modules, pins }: Placement): (id: string) => string {
  const names = new Names();
  const ends = [
    ...modules.map(({ id }) => [id, id]),
    ...pins.map(({ port }) => [pinId(port), port]),
  ];
  const words = new Map(
    ends.map(([id, name]) => [id, names.claim(name.replace(/^#|[\s():,]/g, '_'))]),
  );
  return (id) => words.get(id) ?? id;
}

/** The Bookshelf files, by extension. The `.pl` also fits the `.blocks` that a block plan was read from. */
export function bookshelfFiles({ placement, nets, moulds }: Floorplanning): Record<string, string> {
  const { modules, pins } = placement;
  const word = wordsFor(placement);
  const ruleOf = ({ id }: PlacedModule): ShapeRule | undefined => shapeRuleOf({ moulds }, id);
  const isSoft = (module: PlacedModule): boolean => ruleOf(module)?.kind === 'soft';
  const isTurned = (module: PlacedModule): boolean => {
    const { widthUm, heightUm } = module;
    const rule = ruleOf(module);
    return rule?.kind === 'hard' && widthUm !== heightUm && widthUm === rule.upright?.heightUm;
  };
  const blockLine = (module: PlacedModule): string => {
    const { id } = module;
    const { widthUm: w, heightUm: h } = isTurned(module) ? turned(module) : module;
    const shapeRule = ruleOf(module);
    return shapeRule?.kind === 'soft'
      ? `${word(id)} softrectangular ${shapeRule.areaUm2} ${shapeRule.leastAspect} ${shapeRule.mostAspect}`
      : `${word(id)} hardrectilinear 4 (0, 0) (0, ${h}) (${w}, ${h}) (${w}, 0)`;
  };
  const placeLine = (module: PlacedModule): string => {
    const { id, xUm, yUm, widthUm, heightUm, locked } = module;
    const size = isSoft(module) ? ` DIMS = (${widthUm}, ${heightUm})` : '';
    return `${word(id)} ${xUm} ${yUm}${size} : ${isTurned(module) ? 'E' : 'N'}${locked ? ' /FIXED' : ''}`;
  };
  const netText = (ends: readonly string[]): string =>
    [`NetDegree : ${ends.length}`, ...ends.map((id) => `${word(id)} B`)].join('\n');
  const soft = modules.filter(isSoft).length;
  return {
    blocks: joinLines([
      'UCSC blocks 1.0',
      '',
      `NumSoftRectangularBlocks : ${soft}`,
      `NumHardRectilinearBlocks : ${modules.length - soft}`,
      `NumTerminals : ${pins.length}`,
      '',
      ...modules.map(blockLine),
      ...pins.map(({ port }) => `${word(pinId(port))} terminal`),
    ]),
    nets: joinLines([
      'UCLA nets 1.0',
      '',
      `NumNets : ${nets.length}`,
      `NumPins : ${sum(nets, ({ length }) => length)}`,
      '',
      nets.map(netText).join('\n'),
    ]),
    pl: joinLines([
      'UCLA pl 1.0',
      '',
      ...modules.map(placeLine),
      ...pins.map(({ port, xUm, yUm }) => `${word(pinId(port))} ${xUm} ${yUm}`),
    ]),
  };
}

/**
 * By extension. The problem is in `block` and `nets`, and `rpt` has the cost, the wire length, the
 * area, the size, 0 for a run time, and each block's corners.
 */
export function courseFiles({ placement, nets }: Floorplanning): Record<string, string> {
  const { die, modules, pins } = placement;
  const word = wordsFor(placement);
  const far = (atUm: number, sideUm: number): number => Number((atUm + sideUm).toFixed(3));
  const hpwl = hpwlOf({ placement, nets, wires: [] });
  const box = enclosing(modules);
  const [width, height] = [far(box.xUm, box.widthUm), far(box.yUm, box.heightUm)];
  return {
    block: joinLines([
      `Outline: ${die.widthUm} ${die.heightUm}`,
      `NumBlocks: ${modules.length}`,
      `NumTerminals: ${pins.length}`,
      '',
      ...modules.map(({ id, widthUm, heightUm }) => `${word(id)} ${widthUm} ${heightUm}`),
      ...pins.map(({ port, xUm, yUm }) => `${word(pinId(port))} terminal ${xUm} ${yUm}`),
    ]),
    nets: joinLines([
      `NumNets: ${nets.length}`,
      nets.map((ends) => [`NetDegree: ${ends.length}`, ...ends.map(word)].join('\n')).join('\n'),
    ]),
    rpt: joinLines([
      ...[hpwl, hpwl, width * height].map(String),
      `${width} ${height}`,
      '0',
      ...modules.map(
        ({ id, xUm, yUm, widthUm, heightUm }) =>
          `${word(id)} ${xUm} ${yUm} ${far(xUm, widthUm)} ${far(yUm, heightUm)}`,
      ),
    ]),
  };
}
