// What a timer has to know of a design beside its Verilog.
import { multicyclePaths } from '../../core/datapath/controller/multicycle.ts';
import { connectivityOf } from '../../core/io/layout/connectivity.ts';
import { topNamesOf } from '../../core/io/verilog/names.ts';
import { PORT_NAMES } from '../../core/io/verilog/units.ts';
import type { Drive } from '../../core/model/design/controller.ts';
import type { Design } from '../../core/model/design/design.ts';
import type { DatapathModule } from '../../core/model/design/netlist.ts';
import { LINK_NAME } from '../../core/model/library/links.ts';
import { type Point, centreOf } from '../../core/model/physical/placement.ts';
import { lookup, mapValues, range } from '../../core/model/util/collections.ts';
import type { Questions } from './opensta.ts';

/** By their names in the Verilog: the centre of each module, and the position of each port. */
export function placesOf(design: Design): Map<string, Point> {
  const { instances, ports } = connectivityOf(design);
  return new Map([
    ...design.placement.modules.map(
      (module) => [lookup(instances, module.id).name, centreOf(module)] as const,
    ),
    ...ports.flatMap(({ at, ends }) =>
      ends.map(({ name }) => [name.replace(/\[.*/, ''), at] as const),
    ),
  ]);
}

export function questionsOf(design: Design): Questions {
  const { datapath, controller } = design.netlist;
  const { instances } = topNamesOf(design);
  const port = ({ id }: DatapathModule, name: string): string => `${lookup(instances, id)}.${name}`;
  const slow = multicyclePaths(design.library, datapath, controller.phases);
  return {
    idle: controller.words.map((word) => {
      const drives = Map.groupBy(word, ({ module }) => module);
      return datapath.flatMap((module) =>
        idleInputsOf(module, drives.get(module.id) ?? []).map((name) => port(module, name)),
      );
    }),
    slow: mapValues(
      Map.groupBy(slow, ({ cycles }) => cycles),
      (paths) => paths.map(({ unit }) => port(unit, 'y')),
    ),
    links: datapath
      .filter((module) => module.kind === 'unit' && module.module === LINK_NAME)
      .map((link) => port(link, 'y')),
  };
}

/** Only data inputs are ever idle: selects and enables are timed in every step. */
function idleInputsOf(module: DatapathModule, drives: readonly Drive[]): string[] {
  if (module.kind === 'register') return drives.length > 0 || module.passes ? [] : ['d'];
  if (module.kind === 'unit')
    return module.memory && drives.length === 0 ? PORT_NAMES.slice(0, module.ports.length) : [];
  return range(module.sources.length)
    .filter((input) => !drives.some(({ choice }) => choice === input))
    .map((input) => `in${input}`);
}
