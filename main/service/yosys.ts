import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Gate } from '../../core/io/cells/gates.ts';
import { InputError } from '../../core/model/util/errors.ts';

/** The mapping is qflow's, so that what is measured here is what is routed there. */
const SCRIPT = `read_verilog -DSYNTHESIS modules.v
synth
dfflibmap -liberty cells.lib
opt
abc -liberty cells.lib -script +strash;scorr;ifraig;retime,{D};strash;dch,-f;map,-M,1,{D}
clean -purge
write_json gates.json
`;

interface Written {
  readonly modules: Record<
    string,
    { cells: Record<string, { type: string; connections: Record<string, (number | string)[]> }> }
  >;
}

/** Each module as gates of a Liberty library. Undefined if Yosys is not installed. */
export function mapToGates(verilog: string, liberty: string): Map<string, Gate[]> | undefined {
  const folder = mkdtempSync(join(tmpdir(), 'planform-'));
  try {
    // Copies, so that no path of the user's has to be quoted in the script.
    for (const [name, text] of Object.entries({
      'modules.v': verilog,
      'cells.lib': liberty,
      'script.ys': SCRIPT,
    }))
      writeFileSync(join(folder, name), text);
    const { error, status, stdout, stderr } = spawnSync('yosys', ['-q', 'script.ys'], {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (error && 'code' in error && error.code === 'ENOENT') return undefined;
    if (status !== 0)
      throw new InputError(
        `Yosys cannot use these cells: ${/ERROR: (.*)/.exec(stdout + stderr)?.[1] ?? error?.message ?? status}`,
      );
    const { modules } = JSON.parse(readFileSync(join(folder, 'gates.json'), 'utf8')) as Written;
    const gateOf = ({ type, connections }: Written['modules'][string]['cells'][string]): Gate => ({
      type,
      nets: Object.fromEntries(Object.entries(connections).map(([pin, [net]]) => [pin, net])),
    });
    return new Map(
      Object.entries(modules).map(([name, { cells }]) => [name, Object.values(cells).map(gateOf)]),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
