import { expect, test } from 'vitest';
import { build, example, read, scratchFolder } from '../../testing/fixtures.ts';
import { runInGhdl } from '../../testing/ghdl.ts';
import { lint, runInIcarus } from '../../testing/judges.ts';
import { senderAndReceiver } from '../../testing/random-system.ts';
import { Random } from '../model/random.ts';
import { sharedUnitsOf } from '../model/summaries.ts';
import { waveforms } from '../simulate/vectors.ts';
import { Lockstep } from './lockstep.ts';

const CYCLES = 300;
const RELAY = example('relay.vhd').source.text;
const channelsIn = async (text) => new Lockstep(await read('top.vhd', text), {}).channels();

test.each([
  [
    'in 2 to 4',
    { arrives: [2, 4] },
    { verdict: 'synchronises', waits: { min: 1, max: 3 }, mayLose: false },
  ],
  [
    'in 2 to 5',
    { arrives: [2, 5] },
    { verdict: 'synchronises', waits: { min: 0, max: 3 }, mayLose: false },
  ],
  ['in 2 to 6', { arrives: [2, 6] }, { verdict: 'does not', mayLose: true }],
  ['after an unbounded loop', { arrives: [2, 2], loops: true }, { verdict: 'does not' }],
  [
    'in 2 to 4, and the next comes 3 later',
    { arrives: [2, 4], period: 3 },
    { verdict: 'at first' },
  ],
])('a message is sent in cycle 5, and its receiver arrives %s', async (_, timing, expected) => {
  expect(await channelsIn(senderAndReceiver({ sendAt: 5, period: 5, ...timing }))).toMatchObject([
    { name: 'valid', sender: 'sender', receiver: 'receiver', ...expected },
  ]);
});

test('a receiver may poll in a loop', async () => {
  const text = senderAndReceiver({ sendAt: 5, period: 5, arrives: [2, 4] }).replace(
    "wait until rising_edge(clk) and valid = '1';",
    "loop wait until rising_edge(clk); exit when valid = '1'; end loop;",
  );
  expect(await channelsIn(text)).toMatchObject([
    { verdict: 'synchronises', waits: { min: 1, max: 3 } },
  ]);
});

test('a message that is held until it is acknowledged is never lost', async () => {
  const text = `library ieee; use ieee.std_logic_1164.all;
    entity top is port (clk, busy : in std_logic; y : out std_logic := '0'); end top;
    architecture x of top is signal req, ack : std_logic := '0'; begin
      asks : process begin
        wait until rising_edge(clk) and ack = '0'; req <= '1';
        wait until rising_edge(clk) and ack = '1'; req <= '0';
      end process;
      answers : process begin
        wait until rising_edge(clk) and busy = '0';
        wait until rising_edge(clk) and req = '1'; ack <= '1'; y <= busy;
        wait until rising_edge(clk) and req = '0'; ack <= '0';
      end process;
    end x;`;
  const channels = (await channelsIn(text)).map(({ name, verdict, mayLose }) => [
    name,
    verdict,
    mayLose,
  ]);
  expect(channels.sort()).toEqual([
    ['ack', 'synchronises', false],
    ['ack', 'synchronises', false],
    ['req', 'does not', false],
    ['req', 'synchronises', false],
  ]);
});

test.each([
  ['cmos-1200nm', { lockstep: true }],
  ['osu018', { lockstep: true, units: { add: 1 } }],
])(
  'three processes share one adder on %s, and agree with GHDL in every cycle',
  async (library, constraints) => {
    const folder = scratchFolder();
    const behaviour = await read('relay.vhd', RELAY);
    const { design, analysis } = build(behaviour, { library, constraints });
    expect(analysis.modules.filter(({ kind }) => kind === 'add')).toHaveLength(1);
    expect(sharedUnitsOf(design).map(({ processes }) => processes.sort())).toEqual([
      ['sink', 'source', 'trim'],
    ]);
    expect(design.behaviour.clocking.channels.map(({ verdict }) => verdict)).toEqual([
      'synchronises',
      'synchronises',
    ]);
    const vectors = runInGhdl(
      folder,
      RELAY,
      behaviour,
      waveforms(behaviour, CYCLES, new Random(1)),
    );
    expect(runInIcarus(folder, design, vectors) + lint(folder, design)).toBe(
      `PASS: ${CYCLES} cycles`,
    );
  },
);

test('processes that may add in one cycle do not share', async () => {
  const hurried = RELAY.replace(/(wait until rising_edge\(clk\);\s*){2}end process/, 'end process');
  const behaviour = await read('relay.vhd', hurried);
  expect(() => build(behaviour, { constraints: { lockstep: true, units: { add: 1 } } })).toThrow(
    '--units add=2 works',
  );
  const { analysis } = build(await read('relay.vhd', RELAY));
  expect(analysis.modules.filter(({ kind }) => kind === 'add')).toHaveLength(3);
});
