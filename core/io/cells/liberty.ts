import type { Source } from '../../model/behaviour/behaviour.ts';
import { byWord, indexBy, sum } from '../../model/util/collections.ts';
import { InputError, spanAt } from '../../model/util/errors.ts';

/** A value for a load in pF and an input's transition in ns. */
export type Lookup = (loadPf: number, slewNs: number) => number;

export interface Arc {
  readonly from: string;
  /** The mean of rising and falling, since a path through gates alternates between them. */
  readonly delayNs: Lookup;
  readonly slewNs: Lookup;
}

export interface CellPin {
  readonly isOutput: boolean;
  readonly isClock: boolean;
  readonly capacitancePf: number;
  readonly arcs: readonly Arc[];
  readonly setupNs: Lookup | undefined;
  /** The internal energy of one transition. */
  readonly energyPj: Lookup | undefined;
}

export interface Cell {
  readonly name: string;
  readonly area: number;
  readonly leakageW: number;
  readonly isFlipFlop: boolean;
  readonly pins: ReadonlyMap<string, CellPin>;
}

export interface CellLibrary {
  readonly name: string;
  readonly supplyV: number;
  readonly cells: ReadonlyMap<string, Cell>;
}

/** An attribute is a group without members. */
interface Group {
  readonly kind: string;
  readonly values: readonly string[];
  readonly members: readonly Group[];
}

const TOKEN = /\s+|\\\s*\n|\/\*[^]*?\*\/|\/\/.*|("(?:[^"\\]|\\[^])*"|[(){}:;,]|[^\s(){}:;,"]+|")/gy;
const DEEPEST = 32;
const PREFIXES = byWord({ f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3 });

function parseGroups({ name, text }: Source): Group[] {
  const tokens = [...text.matchAll(TOKEN)].filter((token) => token.at(1) !== undefined);
  let next = 0;
  const peek = (): string | undefined => tokens.at(next)?.[1];
  const skip = (symbol: string): boolean => peek() === symbol && ++next > 0;
  const refuse = (wanted: string): never => {
    throw new InputError(
      `this is not Liberty; write ${wanted} here`,
      spanAt(name, text, tokens.at(next)?.index ?? text.trimEnd().length),
    );
  };
  const word = (): string =>
    /^[(){}:;,"]?$/.test(peek() ?? '')
      ? refuse('a name or a value')
      : tokens[next++][1].replace(/^"|"$/g, '');
  const members = (depth: number): Group[] => {
    const found: Group[] = [];
    while (depth === 0 ? peek() !== undefined : !skip('}')) {
      const [kind, values]: [string, string[]] = [word(), []];
      if (skip(':')) {
        const start = tokens[next - 1].index;
        // An expression is several words, and the semicolon after it is often left out.
        do values.push(word());
        while (
          !/^[;}]?$/.test(peek() ?? '') &&
          !text.slice(start, tokens[next].index).includes('\n')
        );
      } else if (skip('(')) {
        while (!skip(')')) if (!skip(',') && !skip(':')) values.push(word());
      } else refuse("':' or '('");
      if (depth > DEEPEST) refuse("'}'");
      found.push({ kind, values, members: skip('{') ? members(depth + 1) : [] });
      skip(';');
    }
    return found;
  };
  return members(0);
}

const all = (group: Group | undefined, ...kinds: string[]): Group[] =>
  group?.members.filter(({ kind }) => kinds.includes(kind)) ?? [];
const textOf = (group: Group | undefined, kind: string): string | undefined =>
  all(group, kind).at(0)?.values.join('');
const numbersIn = (group: Group | undefined, kind: string): number[] | undefined =>
  all(group, kind)
    .at(0)
    ?.values.flatMap((row) => row.match(/[-+.\d][^\s,\\]*/g) ?? [])
    .map(Number);

/**
 * The interval of a table's axis that holds a value, and how far along it lies. Beyond the ends it
 * extrapolates.
 */
function locate(axis: readonly number[], value: number): [index: number, share: number] {
  const below = axis.findLastIndex((point) => point <= value);
  const index = Math.max(0, Math.min(below, axis.length - 2));
  return [index, axis.length > 1 ? (value - axis[index]) / (axis[index + 1] - axis[index]) : 0];
}

function meanOf(lookups: readonly Lookup[]): Lookup | undefined {
  if (lookups.length === 0) return undefined;
  return (load, slew) => sum(lookups, (one) => one(load, slew)) / lookups.length;
}

/** Reads the non-linear delay model, in ns, pF, pJ and W whatever the file's units are. */
export function parseLiberty(source: Source): CellLibrary {
  const library = parseGroups(source).find(({ kind }) => kind === 'library');
  if (all(library, 'cell').length === 0)
    throw new InputError(
      'there is no library with cells here',
      spanAt(source.name, source.text, 0),
    );
  const unit = (kind: string, usual: number): number => {
    const [, count, prefix] = /^([\d.]+)([fpnum]?)/i.exec(textOf(library, kind) ?? '') ?? [];
    return count ? (Number(count) * (PREFIXES.get(prefix.toLowerCase()) ?? 1)) / usual : 1;
  };
  const ns = unit('time_unit', 1e-9);
  const pf = unit('capacitive_load_unit', 1e-12);
  const volts = unit('voltage_unit', 1);
  const pj = pf * volts ** 2;
  const templates = indexBy(
    all(library, 'lu_table_template', 'power_lut_template'),
    ({ values }) => values[0],
  );
  const tableOf = (table: Group, scale: number): Lookup => {
    const template = templates.get(table.values[0]);
    const [rows, columns] = [1, 2].map((axis) => ({
      points: numbersIn(table, `index_${axis}`) ?? numbersIn(template, `index_${axis}`) ?? [0],
      isLoad: textOf(template, `variable_${axis}`)?.includes('capacitance'),
    }));
    const values = numbersIn(table, 'values') ?? [0];
    return (loadPf, slewNs) => {
      const [[row, down], [column, across]] = [rows, columns].map(({ points, isLoad }) =>
        locate(points, isLoad ? loadPf / pf : slewNs / ns),
      );
      const at = (r: number, c: number): number =>
        values.at((row + r) * columns.points.length + column + c) ?? 0;
      const inRow = (r: number): number => at(r, 0) + across * (at(r, 1) - at(r, 0));
      return scale * (inRow(0) + down * (inRow(1) - inRow(0)));
    };
  };
  const tables = (groups: Group[], scale: number, ...kinds: string[]): Lookup | undefined =>
    meanOf(groups.flatMap((group) => all(group, ...kinds)).map((table) => tableOf(table, scale)));
  const pinOf = (pin: Group): CellPin => ({
    isOutput: textOf(pin, 'direction') === 'output',
    isClock: textOf(pin, 'clock') === 'true',
    capacitancePf: pf * Number(textOf(pin, 'capacitance') ?? 0),
    arcs: all(pin, 'timing').flatMap((timing) => {
      const delayNs = tables([timing], ns, 'cell_rise', 'cell_fall');
      const slewNs = tables([timing], ns, 'rise_transition', 'fall_transition');
      const related = textOf(timing, 'related_pin')?.split(/\s+/) ?? [];
      return delayNs && slewNs ? related.map((from) => ({ from, delayNs, slewNs })) : [];
    }),
    setupNs: tables(
      all(pin, 'timing').filter((timing) => textOf(timing, 'timing_type')?.startsWith('setup')),
      ns,
      'rise_constraint',
      'fall_constraint',
    ),
    energyPj: tables(all(pin, 'internal_power'), pj, 'rise_power', 'fall_power', 'power'),
  });
  const cells = all(library, 'cell').map((cell): Cell => ({
    name: cell.values[0],
    area: Number(textOf(cell, 'area') ?? 0),
    leakageW: Number(textOf(cell, 'cell_leakage_power') ?? 0) * unit('leakage_power_unit', 1),
    isFlipFlop: all(cell, 'ff').length > 0,
    pins: new Map(all(cell, 'pin').flatMap((pin) => pin.values.map((name) => [name, pinOf(pin)]))),
  }));
  return {
    name: library?.values[0] ?? '',
    supplyV: volts * Number(textOf(library, 'nom_voltage') ?? 1),
    cells: indexBy(cells, ({ name }) => name),
  };
}
