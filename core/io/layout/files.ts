import { isBlockPlan } from '../../model/design/design.ts';
import { type Island, islandsOf } from '../../model/design/islands.ts';
import {
  GRID_PER_UM,
  type PlacedModule,
  type Placement,
  type Point,
  type Size,
  inGridUnits,
  onGrid,
} from '../../model/physical/placement.ts';
import { type AnyAnalysed, isScheduled } from '../../model/results/analysis.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import { type PinWish, edgePoint, placePins } from '../../physical/floorplan/pins.ts';
import { joinLines } from '../text/lines.ts';
import { type Connectivity, type End, connectivityOf } from './connectivity.ts';
import { sdcText } from './sdc.ts';

const HEADER = ['VERSION 5.8 ;', 'BUSBITCHARS "[]" ;', 'DIVIDERCHAR "/" ;'];

interface Layout extends Connectivity {
  readonly top: string;
  readonly placement: Placement;
  readonly islands: readonly Island[];
  readonly layer: string;
  readonly pitchUm: number;
}

const point = ({ xUm, yUm }: Point): string => `( ${inGridUnits(xUm)} ${inGridUnits(yUm)} )`;
const macroOf = ({ top, instances }: Layout, id: string): string =>
  `${top}_${lookup(instances, id).name}`;

/** Each module as a macro, in LEF; the placement and its nets, in DEF and for OpenROAD; and the clock, in SDC. */
export function layoutFiles(
  top: string,
  analysed: AnyAnalysed,
  omit: (what: string) => void = () => undefined,
): Record<string, string> {
  const { design } = analysed;
  const { layer = 'metal2', trackPitchUm } = isBlockPlan(design) ? {} : design.library.wire;
  const layout = {
    ...connectivityOf(design),
    top,
    placement: design.placement,
    islands: isBlockPlan(design) ? [] : islandsOf(design),
    layer,
    pitchUm: trackPitchUm || 1,
  };
  return {
    [`${top}.lef`]: lefText(layout),
    [`${top}.def`]: defText(layout),
    [`${top}_macros.tcl`]: tclText(layout),
    ...(isScheduled(analysed) && { [`${top}.sdc`]: sdcText(analysed, omit) }),
  };
}

/** Spreads pins evenly round the macro's edge, small enough not to touch. */
function macroPins(ends: readonly End[], size: Size, { layer, pitchUm }: Layout): string[] {
  const sideUm = Math.max(
    1 / GRID_PER_UM,
    Math.min(pitchUm / 2, Math.min(size.widthUm, size.heightUm) / (ends.length + 1)),
  );
  const [across, up] = [size.widthUm - sideUm, size.heightUm - sideUm];
  return ends.flatMap(({ name, direction }, index) => {
    const { xUm, yUm } = edgePoint(((index + 0.5) * 2 * (across + up)) / ends.length, {
      widthUm: across,
      heightUm: up,
    });
    const rect = [xUm, yUm, xUm + sideUm, yUm + sideUm].map(onGrid).join(' ');
    return [
      `  PIN ${name}`,
      `    DIRECTION ${direction} ;`,
      '    PORT',
      `      LAYER ${layer} ;`,
      `      RECT ${rect} ;`,
      '    END',
      `  END ${name}`,
    ];
  });
}

function lefText(layout: Layout): string {
  const macro = (module: PlacedModule): string => {
    const name = macroOf(layout, module.id);
    return joinLines([
      `MACRO ${name}`,
      '  CLASS BLOCK ;',
      '  ORIGIN 0 0 ;',
      `  SIZE ${module.widthUm} BY ${module.heightUm} ;`,
      '  SYMMETRY X Y R90 ;',
      ...macroPins(lookup(layout.instances, module.id).ends, module, layout),
      `END ${name}`,
    ]);
  };
  return joinLines([...HEADER, '', ...layout.placement.modules.map(macro), 'END LIBRARY']);
}

function section(name: string, entries: readonly string[]): string {
  return joinLines([
    `${name} ${entries.length} ;`,
    entries.map((entry) => `- ${entry} ;`).join('\n'),
    `END ${name}`,
  ]);
}

/**
 * A block plan's pads stay where they are. The bits of a design's port spread along the edge from
 * its pin.
 */
function diePins({ ports, placement, pitchUm }: Layout): (End & Point)[] {
  if (ports.every(({ ends }) => ends.every(({ direction }) => direction === 'INOUT')))
    return ports.flatMap(({ at, ends }) =>
      ends.map((end) => ({ ...end, xUm: at.xUm, yUm: at.yUm })),
    );
  const wishes = ports.flatMap(({ at, ends }) =>
    ends.map(({ name }): PinWish => ({ port: name, near: at, lengthUm: pitchUm })),
  );
  const placed = indexBy(placePins(wishes, placement.die), ({ port }) => port);
  return ports.flatMap(({ ends }) => ends.map((end) => ({ ...end, ...lookup(placed, end.name) })));
}

function defText(layout: Layout): string {
  const { top, placement, instances, layer, pitchUm } = layout;
  const { die, modules, keepOuts = [] } = placement;
  const pins = diePins(layout).map((pin) => ({ ...pin, net: pin.net ?? pin.name }));
  const half = Math.max(
    1,
    inGridUnits(Math.min(pitchUm, (die.widthUm + die.heightUm) / pins.length) / 4),
  );
  const ends = [
    ...pins.map(({ name, net }) => ({ net, text: `( PIN ${name} )` })),
    ...[...instances.values()].flatMap(({ name, ends: own }) =>
      own.flatMap((end) => (end.net ? [{ net: end.net, text: `( ${name} ${end.name} )` }] : [])),
    ),
  ];
  const components = modules.map((module) => {
    const halo =
      module.haloUm > 0 ? ` + HALO ${Array(4).fill(inGridUnits(module.haloUm)).join(' ')}` : '';
    return `${lookup(instances, module.id).name} ${macroOf(layout, module.id)} + ${module.locked ? 'FIXED' : 'PLACED'} ${point(module)} N${halo}`;
  });
  const groups = layout.islands.map(({ id, members }) =>
    [id, ...members.map((member) => lookup(instances, member).name)].join(' '),
  );
  const blockages = keepOuts.map(
    (rect) =>
      `PLACEMENT RECT ${point(rect)} ${point({ xUm: rect.xUm + rect.widthUm, yUm: rect.yUm + rect.heightUm })}`,
  );
  return joinLines([
    ...HEADER,
    `DESIGN ${top} ;`,
    `UNITS DISTANCE MICRONS ${GRID_PER_UM} ;`,
    `DIEAREA ( 0 0 ) ${point({ xUm: die.widthUm, yUm: die.heightUm })} ;\n`,
    section('COMPONENTS', components),
    section(
      'PINS',
      pins.map(
        (pin) =>
          `${pin.name} + NET ${pin.net} + DIRECTION ${pin.direction} + LAYER ${layer} ( -${half} -${half} ) ( ${half} ${half} ) + PLACED ${point(pin)} N`,
      ),
    ),
    ...(blockages.length > 0 ? [section('BLOCKAGES', blockages)] : []),
    section(
      'NETS',
      [...Map.groupBy(ends, ({ net }) => net)].map(
        ([net, own]) => `${net} ${own.map((end) => end.text).join(' ')}`,
      ),
    ),
    ...(groups.length > 0 ? [section('GROUPS', groups)] : []),
    'END DESIGN',
  ]);
}

function tclText({ top, placement: { die, modules }, instances }: Layout): string {
  return joinLines([
    `# The macros of ${top}, for a die of ${die.widthUm} by ${die.heightUm} um. Source this after the floorplan is initialised.`,
    ...modules.map(
      ({ id, xUm, yUm }) =>
        `place_macro -macro_name {${lookup(instances, id).name}} -location {${xUm} ${yUm}} -orientation R0`,
    ),
  ]);
}
