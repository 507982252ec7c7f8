import { describe, expect, test } from 'vitest';
import { build, example, expectEveryCycle, read } from '../../../testing/fixtures.ts';
import { randomClocked } from '../../../testing/random-clocked.ts';
import { senderAndReceiver } from '../../../testing/random-system.ts';
import { sharedUnitsOf } from '../../model/results/summaries.ts';
import { range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { Lockstep } from './lockstep.ts';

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
    expectEveryCycle(design, RELAY);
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

describe('processes that are written as state machines', () => {
  const STYLES = {
    'one process each': (clocked) => `
      receiver : process (clk, rst) begin ${clocked(
        'state <= resting;',
        `case state is
          when resting => if slow = '0' then state <= listening; else state <= dozing; end if;
          when dozing => state <= listening;
          when listening => if valid = '1' then state <= adding; end if;
          when adding => y <= data + x; state <= resting;
        end case;`,
      )} end process;`,
    'a register and logic': (clocked) => `
      following <= dozing when state = resting and slow = '1'
        else resting when state = adding
        else adding when state = listening and valid = '1'
        else listening;
      receiver : process (clk, rst) begin ${clocked(
        'state <= resting;',
        'state <= following; if state = adding then y <= data + x; end if;',
      )} end process;`,
  };
  const RESETS = {
    synchronous: (reset, body) =>
      `if rising_edge(clk) then if rst = '1' then ${reset} else ${body} end if; end if;`,
    asynchronous: (reset, body) =>
      `if rst = '1' then ${reset} elsif rising_edge(clk) then ${body} end if;`,
  };
  /** A message is seen in every `period`th cycle. The receiver listens again 3 or 4 cycles after one. */
  const machines = (style, reset, period) => `
    library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
    entity top is port (clk, rst, slow : in std_logic; x, z : in unsigned(15 downto 0);
      y : out unsigned(15 downto 0) := (others => '0')); end top;
    architecture a of top is
      type phase is (resting, dozing, listening, adding);
      signal state, following : phase := resting;
      signal data : unsigned(15 downto 0) := (others => '0');
      signal valid : std_logic := '0';
    begin
      sender : process (clk, rst) variable count : integer range 0 to 7 := 0; begin ${RESETS[reset](
        "count := 0; valid <= '0';",
        `valid <= '0';
        case count is
          ${range(period - 1)
            .map((count) => `when ${count} => count := ${count + 1};`)
            .join(' ')}
          when others => count := 0; data <= x + z; valid <= '1';
        end case;`,
      )} end process;
      ${STYLES[style](RESETS[reset])}
    end a;`;

  describe.each(
    Object.keys(STYLES).flatMap((style) => Object.keys(RESETS).map((reset) => [style, reset])),
  )('with %s, and a reset that is %s', (style, reset) => {
    test('have channels', async () => {
      const ends = { name: 'valid', sender: 'sender', receiver: 'receiver', state: 'listening' };
      expect(await channelsIn(machines(style, reset, 5))).toEqual([
        { ...ends, verdict: 'synchronises', waits: { min: 1, max: 4 }, mayLose: false },
      ]);
      expect(await channelsIn(machines(style, reset, 3))).toMatchObject([
        { ...ends, verdict: 'at first', mayLose: true },
      ]);
    });

    test('share an adder, and agree with GHDL in every cycle', async () => {
      const text = machines(style, reset, 5);
      const behaviour = await read('top.vhd', text);
      const { design } = build(behaviour, { constraints: { lockstep: true, units: { add: 1 } } });
      expect(sharedUnitsOf(design).map(({ processes }) => processes.sort())).toContainEqual([
        'receiver',
        'sender',
      ]);
      expectEveryCycle(design, text);
    });
  });
});

test('a reset that ends every wait is no message', async () => {
  const text = `library ieee; use ieee.std_logic_1164.all;
    entity top is port (clk, rst, x : in std_logic; y : out std_logic := '0'); end top;
    architecture a of top is signal valid : std_logic := '0'; begin
      sender : process begin
        valid <= '0';
        wait until rising_edge(clk); if rst = '0' then
        wait until rising_edge(clk); if rst = '0' then valid <= '1';
        wait until rising_edge(clk); end if; end if;
      end process;
      receiver : process begin
        wait until rising_edge(clk); if rst = '0' then
        wait until rising_edge(clk) and (valid = '1' or rst = '1'); y <= x; end if;
      end process;
    end a;`;
  expect(await channelsIn(text)).toMatchObject([{ verdict: 'synchronises', mayLose: false }]);
});

test('processes with too many states together are given up on, and still built', async () => {
  const behaviour = await read('top.vhd', randomClocked(new Random(1005)));
  const { channels } = build(behaviour, { effort: 0 }).design.behaviour.clocking;
  expect(channels.map(({ verdict }) => verdict)).toContain('unknown');
});
