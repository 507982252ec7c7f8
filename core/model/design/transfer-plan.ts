import { sourcesOf } from '../behaviour/wiring.ts';
import { greatest, indexBy, lookup, memoised, range } from '../util/collections.ts';
import type { TransferPlan } from './bus.ts';
import { wordsIn } from './controller.ts';
import type { Design } from './design.ts';
import { type IslandTransfer, islandTransfersOf, islandsOf } from './islands.ts';
import { inputsOf } from './netlist.ts';

/** The transfers of any design that has some, in the one form that the views and the reports read. */
export const transferPlanOf = memoised((design: Design): TransferPlan | undefined =>
  design.behaviour.partition ? planOfIslands(design) : design.bus,
);

function planOfIslands(design: Design): TransferPlan {
  const { bus: style } = design.constraints;
  const blocks = islandsOf(design).map(({ id }) => id);
  const hops = islandTransfersOf(design);
  const byLink = Map.groupBy(hops, ({ link }) => link);
  const inOrder = design.netlist.datapath.map(({ id }) => id).filter((id) => byLink.has(id));
  const segmentOf = (link: string): number => {
    const [{ from, to }] = lookup(byLink, link);
    return style?.segmented ? Math.min(from, to) : 0;
  };
  // The links that join the same two islands belong to different buses.
  const abreast = Map.groupBy(inOrder, segmentOf);
  const count = greatest(abreast.values(), ({ length }) => length, style?.count ?? 0);
  const pathOf = pathsIn(design);
  return {
    style: { ...(style ?? { segmented: false }), count, phases: 1 },
    blocks,
    transfers: hops.map((hop) => {
      const { id, value, step, link, from, to } = hop;
      const bus = lookup(abreast, segmentOf(link)).indexOf(link);
      return {
        value,
        step,
        phase: 'write',
        bus,
        from,
        to: [to],
        move: { id, link, path: pathOf(hop) },
      };
    }),
    deferrals: [],
    links: range(count).map((bus) =>
      range(style?.segmented ? blocks.length - 1 : 1).map((segment) =>
        abreast.get(segment)?.at(bus),
      ),
    ),
    ...(!style && { isPointToPoint: true }),
  };
}

/** The terminals that a transfer passes, without the multiplexers between them. */
function pathsIn({ netlist }: Design): (hop: IslandTransfer) => string[] {
  const { datapath, controller } = netlist;
  const modules = indexBy(datapath, ({ id }) => id);
  return ({ step, link }) => {
    const drives = wordsIn(controller, step).flat();
    const driversOf = (module: string): string[] =>
      inputsOf(lookup(modules, module))
        .flatMap(sourcesOf)
        .flatMap((source) => {
          const mux = modules.get(source);
          if (mux?.kind !== 'mux') return source;
          return drives
            .filter((drive) => drive.module === source)
            .flatMap(({ choice }) => sourcesOf(mux.sources[choice]));
        });
    const loaded = drives.find(
      ({ module }) =>
        lookup(modules, module).kind === 'register' && driversOf(module).includes(link),
    );
    return [...driversOf(link).slice(0, 1), link, ...(loaded ? [loaded.module] : [])];
  };
}
