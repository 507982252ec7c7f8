// Maps Verilog to standard cells with Yosys, module by module.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lookup, remembered } from '../../core/model/util/collections.ts';
import { inScratch } from '../support.ts';
import { runOn } from './tools.ts';

/** A net's number within its module, or a constant such as '0'. */
export type Bit = number | string;

/** A module as Yosys writes it in JSON. */
export interface MappedModule {
  readonly ports: Record<string, { readonly direction: string; readonly bits: readonly Bit[] }>;
  readonly cells: Record<
    string,
    { readonly type: string; readonly connections: Record<string, readonly Bit[]> }
  >;
}

export interface Mapped {
  /** One for each text. Their cells are instances of the `parts`, whose cells are the library's. */
  readonly tops: readonly MappedModule[];
  readonly parts: Readonly<Record<string, MappedModule>>;
}

/** A cell that repeats its input, and its pins. */
export interface BufferCell {
  readonly name: string;
  readonly input: string;
  readonly output: string;
}

const MODULE = /^module (\w+)([^]*?^endmodule)/gm;
const ABC = '+strash;balance;rewrite;balance;map;topo;buffer,-p,-N,8;upsize;dnsize';

/** Each text begins with its top module. A part that recurs, under whatever name, is mapped once. */
export function mapDesigns(texts: readonly string[], liberty: string, buffer: BufferCell): Mapped {
  const partNames = new Map<string, string>();
  const tops = texts.map((text, index) => {
    const [[, , top], ...parts] = text.matchAll(MODULE);
    const renamed = new Map(
      parts.map(([, name, body]) => [
        name,
        remembered(partNames, body, () => `part${partNames.size}`),
      ]),
    );
    return `module top${index}${top.replace(/(?<=^ *)\w+/gm, (word) => renamed.get(word) ?? word)}`;
  });
  const parts = [...partNames].map(([body, name]) => `module ${name}${body}`);
  // A further module holds all the tops, so that Yosys drops whatever none of them uses.
  const all = `module all; ${tops.map((_, index) => `(* keep *) top${index} design${index} ();`).join(' ')} endmodule`;
  const script = [
    'read_verilog -DSYNTHESIS designs.v',
    'hierarchy -top all',
    'proc',
    'opt_clean',
    'select *part*',
    // A chain of conditionals becomes one parallel multiplexer, as its depth would count against wide ones.
    'muxpack',
    ...['opt_expr', 'wreduce', 'alumacc', 'opt -fast -nodffe -nosdff', 'memory', 'opt_expr'],
    ...['techmap', 'opt_expr', 'opt_clean'],
    'dfflibmap -liberty cells.lib',
    `abc -liberty cells.lib -script ${ABC}`,
    'opt_clean -purge',
    // A module that is only wires, such as a link, gets a driver for each bit.
    `insbuf -buf ${buffer.name} ${buffer.input} ${buffer.output}`,
    'select -clear',
    'write_json gates.json',
  ];
  const files = {
    'designs.v': [all, ...tops, ...parts].join('\n'),
    'cells.lib': liberty,
    'script.ys': script.join('\n'),
  };
  return inScratch((folder) => {
    runOn(files, folder, 'yosys', '-q', 'script.ys');
    const { modules } = JSON.parse(readFileSync(join(folder, 'gates.json'), 'utf8')) as {
      modules: Mapped['parts'];
    };
    const byName = new Map(Object.entries(modules));
    return { tops: texts.map((_, index) => lookup(byName, `top${index}`)), parts: modules };
  });
}
