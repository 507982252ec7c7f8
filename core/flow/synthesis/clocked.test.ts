import { describe, expect, test } from 'vitest';
import { TWO_STATES, acknowledging } from '../../../testing/control-papers.ts';
import { tryClockedProgram } from '../../../testing/control-trial.ts';
import {
  CYCLES,
  build,
  example,
  expectEveryCycle,
  read,
  refusal,
  scratchFolder,
} from '../../../testing/fixtures.ts';
import { runInGhdl } from '../../../testing/ghdl.ts';
import { runInIcarus } from '../../../testing/judges.ts';
import { reportOf } from '../../io/reports/report.ts';
import { designVerilog } from '../../io/verilog/design.ts';
import { trialOf } from '../../io/waveforms/trial.ts';
import { parseTimingConstraints } from '../../model/behaviour/timing-constraints.ts';
import { unitCountsOf } from '../../model/results/summaries.ts';
import { DEFAULT_METHOD, EVEN_WEIGHTS } from '../../model/settings/settings.ts';
import { Random } from '../../model/util/random.ts';
import { waveforms } from '../../verify/simulation/vectors.ts';
import { verify } from '../../verify/verify.ts';
import { rework } from '../edit/apply.ts';

async function built(text, { timing = '', library = 'osu018', ...constraints } = {}) {
  return build(await read('top.vhd', text, { timing: parseTimingConstraints(timing) }), {
    library,
    constraints,
  });
}

function entity(body, declarations = '') {
  return `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all, ieee.math_real.all;
entity e is port (clk, rst, go : in std_logic; a : in unsigned(3 downto 0);
  y : out unsigned(3 downto 0) := x"0"); end;
architecture x of e is signal s : std_logic; ${declarations} begin
${body}
end;`;
}

describe.each(['uart.vhd', 'handshake.vhd'])('%s', (name) => {
  const { text } = example(name).source;

  test.each([{}, { controllerBlocks: 3, repartition: EVEN_WEIGHTS, library: 'classic' }])(
    'agrees with GHDL in every cycle, with %j',
    async (options) => expectEveryCycle((await built(text, options)).design, text),
  );
});

test('a clocked design keeps its own ports, and its waits are its states', async () => {
  const { design, analysis } = await built(example('handshake.vhd').source.text);
  const [, ports] = /module handshake \(([^]*?)\);/.exec(designVerilog(design));
  expect(ports.match(/\w+(?=,|\s*$)/g)).toEqual(['clk', 'rst', 'req', 'a', 'b', 'ack', 'divisor']);
  expect(reportOf(design, analysis)).toMatchObject({
    cycles: 1,
    clocking: { port: 'clk', edge: 'rising', resetsState: 'synchronously' },
    states: [{ name: 'idle' }, { name: 'working' }, { name: 'holding' }],
  });
  const given = 'req=1, a=84, b=36\nreq=0\nrst=0\nrst=0\nrst=0\nrst=0\nrst=0';
  const { runs } = trialOf(design, { given, runs: 1, seed: 1 });
  expect(runs.map(({ outputs }) => outputs.ack).join('')).toBe('0000001');
  expect(runs.at(-1).outputs.divisor).toBe('12');
  for (const kind of ['replace', 'reschedule'])
    expect(
      verify(rework(design, kind, { ...DEFAULT_METHOD, effort: 0.1 })?.design ?? design),
    ).toEqual([]);
});

test('the verifier finds a load that is made under the wrong condition', async () => {
  const { design } = await built(example('handshake.vhd').source.text);
  const body = design.behaviour.body.map((block) => ({
    ...block,
    assignments: block.assignments.map(({ when, ...own }) =>
      own.variable === 'y' ? own : { ...own, when },
    ),
  }));
  const rules = verify({ ...design, behaviour: { ...design.behaviour, body } }).map(
    ({ rule }) => rule,
  );
  expect(rules).toContain('dataflow');
});

test.each([
  [
    'an asynchronous reset',
    'process (clk, rst) begin if rst = \'0\' then y <= x"5"; elsif falling_edge(clk) then y <= a; end if; end process;',
    /posedge clk or posedge rst[^]*/,
  ],
  [
    'a reset in the waits',
    `process begin y <= x"5"; wait until rising_edge(clk) or rst = '1';
      while rst = '0' loop y <= a; wait until rising_edge(clk) or rst = '1'; end loop; end process;`,
    /posedge clk or posedge rst/,
  ],
  [
    'a chain that is generated',
    `g : for i in 0 to integer(ceil(log2(real(7)))) generate
      signal t : std_logic := '0';
    begin
      t <= a(i) xor go when rising_edge(clk);
      even : if i mod 2 = 0 generate y(i) <= t; end generate;
      odd : if i mod 2 = integer(2.0 ** 2 / 5.0) generate y(i) <= not t; end generate odd;
    end generate;`,
    /always @\(posedge clk\)/,
  ],
  ['a concurrent assignment', 'y <= a when rising_edge(clk);', /always @\(posedge clk\)/],
  [
    'a level alone',
    "process (clk) begin if clk = '1' then y <= a; end if; end process;",
    /always @\(posedge clk\)/,
  ],
  [
    'a latch beside a register',
    "process (clk) begin if rising_edge(clk) then s <= go; end if; end process; y <= a when s = '1';",
    /e_buffer/,
  ],
])('%s is built as one', async (_, body, expected) => {
  const text = entity(body).replace('signal s : std_logic', "signal s : std_logic := '0'");
  const { design } = await built(text);
  expect(designVerilog(design)).toMatch(expected);
  expectEveryCycle(design, text);
});

test('a wait without a clock ends at the edge after a simulator would end it', async () => {
  const text = entity(
    "process begin wait until go = '1'; y <= a; wait on rst; y <= not a; end process;",
  );
  const { design } = await built(text.replace('clk, ', ''));
  const folder = scratchFolder();
  const inputs = waveforms(design.behaviour, CYCLES, new Random(1));
  const atOnce = runInGhdl(folder, text.replace('clk, ', ''), design.behaviour, inputs);
  const vectors = inputs.map((own, cycle) => ({
    inputs: own,
    outputs: atOnce[cycle - 1]?.outputs ?? [0n],
  }));
  expect(runInIcarus(folder, design, vectors)).toBe(`PASS: ${CYCLES} cycles`);
});

test.each([
  ['y <= a when rising_edge(clk) else a when falling_edge(clk);', /^5:\d+: both edges of clk/],
  [
    'y <= a when rising_edge(clk); s <= go when rising_edge(rst);',
    /^5:\d+: \w+ would be a second clock/,
  ],
  [
    's <= clk and go; y <= a when rising_edge(s);',
    /^5:\d+: only an input port of one bit can be a clock/,
  ],
  ['y <= a when rising_edge(clk); s <= clk;', /^5:36: the clock is used as data/],
  [
    "y <= a when rising_edge(clk); s <= go when clk = '1';",
    /^5:44: this follows the clock's level/,
  ],
  [
    "process begin if go = '1' then wait until rising_edge(clk); end if; y <= a; end process;",
    /^5:1: this process can go round without waiting/,
  ],
  [
    "process begin while a > 0 loop if go = '1' then wait until rising_edge(clk); end if; end loop; wait until rising_edge(clk); y <= a; end process;",
    /^5:15: this loop can go round/,
  ],
  [
    'process begin wait until rising_edge(clk); y <= a; wait for 1 ns; y <= not a; end process;',
    /^5:52: time has no meaning/,
  ],
  [
    "process begin wait until rising_edge(clk) or rst = '1'; y <= a; wait until rising_edge(clk); end process;",
    /^5:1: some waits of this process end between edges/,
  ],
  ['process begin wait_source(4, 2); y <= a; end process;', /^5:15: write bounds from 0 to 64/],
])('refuses %s', async (body, expected) => {
  expect(await refusal('e.vhd', entity(body))).toMatch(expected);
});

test('options that would change its timing are refused', async () => {
  await expect(built(TWO_STATES, { controllerStages: 2 })).rejects.toThrow(
    'a clocked design cannot go with --controller-stages: its source reacts',
  );
});

describe('work moves across waits', () => {
  const small = [(_, random) => BigInt(random.below(19) - 9)];

  test('Program 2 goes from two multipliers and two adders to one of each, and no port can tell', async () => {
    const before = await built(TWO_STATES, { library: 'classic' });
    const after = await built(TWO_STATES, { library: 'classic', units: { alu: 1, mul: 1 } });
    expect([before, after].map(({ design }) => unitCountsOf(design))).toEqual([
      { alu: 2, mul: 2 },
      { alu: 1, mul: 1 },
    ]);
    expect(after.analysis.clockNs).toBeLessThan(before.analysis.clockNs);
    for (const { design } of [before, after]) expectEveryCycle(design, TWO_STATES, small);
    const given = 'b=0\nb=2, c=3, f=5, mode=1\nb=0\nb=0';
    const { runs } = trialOf(after.design, { given, runs: 1, seed: 1 });
    expect(runs.map(({ outputs }) => outputs.out2)).toEqual(['0', '0', '0', '30']);
  });

  test('a limit on the clock breaks its chain of products', async () => {
    const { analysis } = await built(TWO_STATES, { library: 'classic' });
    const clockNs = 0.85 * analysis.clockNs;
    const faster = await built(TWO_STATES, { library: 'classic', clockNs });
    expect(faster.analysis.clockNs).toBeLessThanOrEqual(clockNs);
    expectEveryCycle(faster.design, TWO_STATES, small);
  });

  test.each([
    ['pause : wait_source(2, 4);', {}, 2],
    ['pause : wait_source(2, 4);', { units: { mul: 1 } }, 3],
    [
      '-- pragma cycles min=1 max=4\npause : wait until rising_edge(clk);',
      { units: { mul: 2 } },
      1,
    ],
    ['pause : wait_source(2, 4);', { timing: 'asked->answered=4' }, 4],
  ])('%s takes the fewest cycles that %j allows', async (wait, options, cycles) => {
    const { design } = await built(acknowledging(wait), options);
    expect(design.behaviour.clocking.waits).toEqual({ pause: cycles });
    expectEveryCycle(design, acknowledging('wait until rising_edge(clk);'.repeat(cycles)));
  });

  test('the constraints that conflict are named, with limits that work', async () => {
    await expect(built(acknowledging('wait_source(1, 1);'), { units: { mul: 1 } })).rejects.toThrow(
      /needs 2 mul units, where 1 may be: .*cannot come sooner, as it reads the port [ab].*--units mul=2 works$/,
    );
    await expect(
      built(acknowledging('pause : wait_source(2, 4);'), { timing: 'asked->answered=5..' }),
    ).rejects.toThrow(
      'answered is to come at least 5 cycles after asked, but the waits between them give 4 cycles; while pause takes 2 to 4 cycles',
    );
  });

  test('a timing constraint counts the trips of a loop', async () => {
    const text = acknowledging('for n in 1 to 5 loop wait until rising_edge(clk); end loop;');
    expect((await built(text, { timing: 'asked->answered=5' })).design.schedule.steps).toBe(2);
    await expect(built(text, { timing: 'asked->answered=..4' })).rejects.toThrow('give 5 cycles');
    await expect(built(text, { timing: 'asked->later=1' })).rejects.toThrow(
      "no statement is labelled 'later'; choose from asked, answered",
    );
  });
});

test.each([15, 18, 21, 25, 31])('the random clocked design %i agrees with GHDL', async (seed) => {
  const design = await tryClockedProgram(scratchFolder(), seed);
  expect(design.behaviour.clocking.port).toBe('clk');
});
