import type { Behaviour, Port } from '../../core/model/behaviour/behaviour.ts';
import type { Reading } from '../../core/model/settings/settings.ts';
import { CannotJudge, type Observation, type RunInputs } from './judge.ts';
import { RESULTS_FILE } from './tools.ts';
import type { Entity } from './vhdl-sources.ts';
import { type Leaf, leafOf, shapeOf, zeroOf } from './vhdl-types.ts';

export const BENCH = 'planform_bench';
/** Longer than any `after` that hardware would have. */
const SETTLE = 'wait for 1 ms;';

type PortLeaf = Leaf & Port & { readonly owner: string };

/** Sets the inputs once for each run. With a clock a run is a cycle, and the outputs are read before its edge. */
export class VhdlBench {
  private readonly entity: Entity;
  private readonly behaviour: Behaviour;
  private readonly allTexts: string;
  private readonly generics: readonly string[];
  private readonly inputs: readonly PortLeaf[];
  private readonly outputs: readonly PortLeaf[];

  constructor(entity: Entity, behaviour: Behaviour, allTexts: string, { defines = {} }: Reading) {
    this.entity = entity;
    this.behaviour = behaviour;
    this.allTexts = allTexts;
    this.inputs = behaviour.inputs.map((port) => this.leafFor(port));
    this.outputs = behaviour.outputs.map((port) => this.leafFor(port));
    this.generics = entity.generics.map(({ name, type, initial }) => {
      const [, given] =
        Object.entries(defines).find(([key]) => key.toLowerCase() === name.toLowerCase()) ?? [];
      const shape = shapeOf(type, allTexts);
      if (given !== undefined && shape?.kind === 'array') return vectorConstant(name, type, given);
      const { kind } = shape ?? {};
      const number = shape?.kind === 'discrete' ? `${shape.mark}'val(${given})` : given;
      const written = kind === 'boolean' ? given !== 0 : kind === 'logic' ? `'${given}'` : number;
      return `constant ${name} : ${type} := ${given === undefined ? initial : written};`;
    });
  }

  textFor(runs: readonly RunInputs[]): string {
    const { context, architecture, generics, ports } = this.entity;
    const { clocking, name: top } = this.behaviour;
    const clock = ports.find(({ name }) => name === clocking?.port)?.name;
    const [resting, active] = clocking?.edge === 'falling' ? '10' : '01';
    const setClock = (level: string): string => (clock ? `${clock} <= '${level}';` : '');
    const assignments = (values: readonly bigint[], prefix: string, sign: string): string =>
      this.inputs
        .map((leaf, port) => `${prefix}${leaf.path} ${sign} ${literalOf(leaf, values[port])};`)
        .join(' ');
    // The pass that every process makes at time 0 belongs to the first run, unless it leads up to a wait for the clock.
    const startsAtZero = clocking && /\bwait\b/i.test(this.allTexts);
    const signals = ports.map(({ name, type, mode }) => {
      if (name === clock) return `signal ${name} : ${type} := '${resting}';`;
      if (mode !== 'in') return `signal ${name} : ${type};`;
      const zero = zeroOf(shapeOf(type, this.allTexts));
      const first = this.inputs.flatMap((leaf, port) =>
        leaf.owner === name
          ? `planform_${leaf.path} := ${startsAtZero ? powerUpOf(leaf, port) : literalOf(leaf, runs[0].inputs[port])};`
          : [],
      );
      return `subtype planform_type_${name} is ${type};
        function planform_first_${name} return planform_type_${name} is
          variable planform_${name} : planform_type_${name}${zero ? ` := ${zero}` : ''};
        begin ${first.join(' ')} return planform_${name}; end;
        signal ${name} : ${type} := planform_first_${name};`;
    });
    const ranges = this.inputs.flatMap(({ shape }, port) =>
      clocking && shape.kind === 'discrete'
        ? `subtype ${rangeOf(port)} is ${shape.indication};`
        : [],
    );
    const mapped = (keyword: string, list: Entity['ports']): string =>
      list.length > 0 ? `${keyword} map (${list.map(({ name }) => name).join(', ')})` : '';
    const steps = runs.map(
      ({ inputs }) =>
        `${setClock(resting)} ${assignments(inputs, '', '<=')} ${SETTLE} planform_show; ${clock ? `${setClock(active)} ${SETTLE}` : ''}`,
    );
    return `${context}
      entity ${BENCH} is end;
      architecture test of ${BENCH} is
        ${[...this.generics, ...ranges, ...signals].join('\n')}
      begin
        planform_top : entity work.${top}(${architecture}) ${mapped('generic', generics)} ${mapped('port', ports)};
        process
          file planform_file : std.textio.text open write_mode is "${RESULTS_FILE}";
          procedure planform_show is
            variable planform_line : std.textio.line;
          begin
            ${this.outputs.map((leaf) => `std.textio.write(planform_line, ${imageOf(leaf)} & string'(" "));`).join('\n')}
            std.textio.writeline(planform_file, planform_line);
            std.textio.flush(planform_file);
          end;
        begin
          ${steps.join('\n')}
          std.env.finish;
        end process;
      end;\n`;
  }

  observationIn(line: string): Observation {
    const images = line.trim().split(' ');
    const read = this.outputs.map(({ shape, type }, port): [bigint, bigint] => {
      const image = images[port];
      if (shape.kind === 'discrete' || shape.kind === 'boolean') return [BigInt(image), 0n];
      const bits = (ones: RegExp): bigint =>
        BigInt(`0b0${image.replace(/./g, (bit) => (ones.test(bit) ? '1' : '0'))}`);
      const value = bits(/[1H]/);
      return [type.signed ? BigInt.asIntN(image.length, value) : value, bits(/[^01LH]/)];
    });
    return {
      outputs: read.map(([value]) => value),
      unknown: read.map(([, unknown]) => unknown),
      words: [],
    };
  }

  private leafFor(port: Port): PortLeaf {
    // The port of that very name comes before a part of another.
    for (const { name, type } of this.entity.ports.toSorted(
      (a, b) => b.name.length - a.name.length,
    )) {
      if (!port.name.startsWith(name)) continue;
      const leaf = leafOf(name, shapeOf(type, this.allTexts), port.name.slice(name.length));
      if (leaf) return { ...leaf, ...port, owner: name };
    }
    throw new CannotJudge(`a testbench cannot be written for the type of the port ${port.name}`);
  }
}

const rangeOf = (port: number): string => `planform_range_${port}`;

/** Before its first cycle a clocked design takes an input as 0. A range may only allow a value near that. */
function powerUpOf(leaf: PortLeaf, port: number): string {
  if (leaf.shape.kind !== 'discrete') return literalOf(leaf, 0n);
  const range = rangeOf(port);
  const [low, high] = ['low', 'high'].map((end) => `integer'(${range}'pos(${range}'${end}))`);
  return `${range}'val(std.standard.maximum(${low}, std.standard.minimum(0, ${high})))`;
}

/** Only GHDL knows the vector's length, so a function fills it from the right. */
function vectorConstant(name: string, type: string, value: number): string {
  const bits = BigInt.asUintN(64, BigInt(value)).toString(2).padStart(64, '0');
  return `subtype planform_type_${name} is ${type};
    function planform_given_${name} return planform_type_${name} is
      constant planform_bits : bit_vector(63 downto 0) := "${bits}";
      variable planform_all : planform_type_${name} := (others => '0');
    begin
      for i in planform_all'range loop
        if planform_bits(minimum(63, abs (i - planform_all'right))) = '1' then planform_all(i) := '1'; end if;
      end loop;
      return planform_all;
    end;
    constant ${name} : ${type} := planform_given_${name};`;
}

function literalOf({ shape, type: { width } }: PortLeaf, value: bigint): string {
  if (shape.kind === 'discrete') return `${shape.mark}'val(${value})`;
  if (shape.kind === 'boolean') return String(value === 1n);
  const bits = BigInt.asUintN(width, value).toString(2).padStart(width, '0');
  return shape.kind === 'logic' ? `'${bits}'` : `"${bits}"`;
}

function imageOf({ path, shape }: Leaf): string {
  if (shape.kind === 'discrete') return `integer'image(${shape.mark}'pos(${path}))`;
  return shape.kind === 'boolean' ? `integer'image(boolean'pos(${path}))` : `to_string(${path})`;
}
