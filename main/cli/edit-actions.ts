import { editSchema } from '../../core/io/schemas/edit.ts';
import { parseRects } from '../../core/model/behaviour/assignments.ts';
import { type AnyDesign, isBlockPlan } from '../../core/model/design/design.ts';
import { ALIGNMENTS, type Edit } from '../../core/model/design/edit.ts';
import { type Island, islandsOf, outlineOf } from '../../core/model/design/islands.ts';
import { ACTIVITIES } from '../../core/model/physical/heat.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { loadPackage } from '../service/libraries.ts';
import { PACKAGE_FLAG } from './options.ts';

/** A flag of `planform edit` that stands for one edit. Its value is `names` or `names=parameters`. */
interface EditFlag {
  readonly flag: string;
  readonly help: string;
  readonly edit: (names: string[], parameters: string[], design: AnyDesign) => unknown;
}

const number = (text: string | undefined): number => (text?.trim() ? Number(text) : NaN);
const point = ([x, y, ...rest]: string[]): { xUm: number; yUm: number } => ({
  xUm: rest.length > 0 ? NaN : number(x),
  yUm: number(y),
});

/** The island of this id, unless a module has it. */
function islandNamed(name: string, design: AnyDesign): Island | undefined {
  if (isBlockPlan(design) || design.placement.modules.some(({ id }) => id === name))
    return undefined;
  return islandsOf(design).find(({ id }) => id === name);
}

/** An island's id stands for all its members. */
function modulesNamed(names: readonly string[], design: AnyDesign): string[] {
  return names.flatMap((name) => islandNamed(name, design)?.members ?? name);
}

/** The move that takes the lower left corner of the first module or island to a point. */
function moveTo(names: string[], parameters: string[], design: AnyDesign): object {
  const { placement } = design;
  const island = islandNamed(names[0], design);
  const from = island
    ? outlineOf(island, placement)
    : placement.modules.find(({ id }) => id === names[0]);
  const to = point(parameters);
  return {
    ids: modulesNamed(names, design),
    by: { xUm: to.xUm - (from?.xUm ?? 0), yUm: to.yUm - (from?.yUm ?? 0) },
  };
}

export const EDIT_FLAGS: readonly EditFlag[] = [
  {
    flag: '--move <ids=x,y>',
    help: 'put the lower left corner of the first module or island at x, y; the others follow',
    edit: (ids, parameters, design) => ({ kind: 'move', ...moveTo(ids, parameters, design) }),
  },
  {
    flag: '--drop <ids=x,y>',
    help: 'as a drop in the window: near there, with the least disturbance, and the die follows',
    edit: (ids, parameters, design) => ({
      kind: 'drop',
      ...moveTo(ids, parameters, design),
      pointer: point(parameters),
    }),
  },
  {
    flag: '--rotate <ids>',
    help: 'rotate by 90 degrees',
    edit: (names, _, design) => ({ kind: 'rotate', ids: modulesNamed(names, design) }),
  },
  {
    flag: '--reshape <id=width>',
    help: 'take the shape nearest this width',
    edit: ([id], [width]) => ({ kind: 'reshape', id, widthUm: number(width) }),
  },
  {
    flag: '--swap <id,id>',
    help: 'exchange places',
    edit: (names, _, design) => ({ kind: 'swap', ids: modulesNamed(names, design) }),
  },
  {
    flag: '--align <ids=edge>',
    help: `line up on ${ALIGNMENTS.join(', ')}`,
    edit: (names, [to], design) => ({ kind: 'align', ids: modulesNamed(names, design), to }),
  },
  {
    flag: '--lock <ids>',
    help: 'keep in place',
    edit: (names, _, design) => ({ kind: 'lock', ids: modulesNamed(names, design), locked: true }),
  },
  {
    flag: '--unlock <ids>',
    help: 'let them move again',
    edit: (names, _, design) => ({ kind: 'lock', ids: modulesNamed(names, design), locked: false }),
  },
  {
    flag: '--die <width,height>',
    help: 'resize the die',
    edit: ([width, height]) => ({
      kind: 'resizeDie',
      die: { widthUm: number(width), heightUm: number(height) },
    }),
  },
  {
    flag: '--trim-die',
    help: 'shrink the die onto the modules',
    edit: () => ({ kind: 'trimDie' }),
  },
  {
    flag: '--lock-die',
    help: 'keep the die from growing',
    edit: () => ({ kind: 'lockDie', locked: true }),
  },
  {
    flag: '--unlock-die',
    help: 'let the die grow again',
    edit: () => ({ kind: 'lockDie', locked: false }),
  },
  {
    flag: '--keep-out <x,y,width,height>',
    help: 'keep modules out of a rectangle, or with none remove all keep-outs',
    edit: (parts, _, { placement: { keepOuts = [] } }) => ({
      kind: 'keepOut',
      rects: parts[0] === 'none' ? [] : [...keepOuts, ...parseRects(parts.join())],
    }),
  },
  {
    flag: '--pin <port=x,y>',
    help: 'move a pin to the nearest point of the edge',
    edit: ([port], parameters) => ({ kind: 'movePin', port, to: point(parameters) }),
  },
  {
    flag: '--alternative <index>',
    help: 'take another aspect ratio, counted from 0',
    edit: ([index]) => ({ kind: 'chooseAlternative', index: number(index) }),
  },
  {
    flag: '--rebind <operation=step,unit>',
    help: 'move an operation to another step and unit',
    edit: ([operation], [step, unit]) => ({ kind: 'rebind', operation, step: number(step), unit }),
  },
  {
    flag: '--reclock <ns>',
    help: 'give slow units the cycles that they need at this clock',
    edit: (parts) => ({ kind: 'reclock', clockNs: number(parts.join()) }),
  },
  {
    flag: '--row <units>',
    help: 'put the blocks on the buses in this order, and route again',
    edit: (ids) => ({ kind: 'reorder', ids }),
  },
  {
    flag: '--power <id=watts>',
    help: "set a module's power, or with id=none go back to the model's",
    edit: ([id], [watts, extra]) => ({
      kind: 'setPower',
      id,
      powerW: watts === 'none' ? null : number(extra === undefined ? watts : ''),
    }),
  },
  {
    flag: '--max-temp <celsius>',
    help: 'set the temperature limit, or remove it with none',
    edit: (parts) => ({
      kind: 'limitHeat',
      maxTempC: parts[0] === 'none' ? null : number(parts.join()),
    }),
  },
  {
    flag: PACKAGE_FLAG[0],
    help: PACKAGE_FLAG[1],
    edit: (parts, _, { heat }) => ({
      kind: 'setHeat',
      heat: { ...heat, package: loadPackage(parts.join()) },
    }),
  },
  {
    flag: '--grid <cells>',
    help: "cells of the thermal grid along the die's longer side",
    edit: (parts, _, { heat }) => ({
      kind: 'setHeat',
      heat: { ...heat, grid: number(parts.join()) },
    }),
  },
  {
    flag: `--activity <${ACTIVITIES.join('|')}>`,
    help: 'how switching activity is estimated',
    edit: ([activity], _, { heat }) => ({ kind: 'setHeat', heat: { ...heat, activity } }),
  },
];

export function editFrom({ flag, edit }: EditFlag, value: string, design: AnyDesign): Edit {
  const [names, parameters = []] = value
    .split('=')
    .map((list) => list.split(',').map((item) => item.trim()));
  const parsed = editSchema.safeParse(edit(names, parameters, design));
  if (parsed.success) return parsed.data;
  throw new InputError(`'${value}' does not fit; write ${flag}`);
}
