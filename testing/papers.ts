// The papers' graphs and libraries. Their areas count units only, and only units take time.
import { parseLibrary } from '../core/io/schemas/library.ts';

/** `nodes` gives the nodes of each label, and `edges` chains such as `a,b>c>d`. */
export function graph(nodes, edges) {
  const labelled = Object.entries(nodes).flatMap(([label, names]) =>
    names.split(' ').map((name) => `n${name} [label=${label}];`),
  );
  const chains = edges
    .split(' ')
    .filter(Boolean)
    .map(
      (chain) =>
        `${chain
          .split('>')
          .map(
            (ends) =>
              `{${ends
                .split(',')
                .map((name) => `n${name}`)
                .join(' ')}}`,
          )
          .join(' -> ')};`,
    );
  return `digraph paper {\n${[...labelled, ...chains].join('\n')}\n}\n`;
}

const HAL = { mul: 'm1 m2 m3 m4 m5 m6', add: 'a1 a2', sub: 's1 s2' };
const PRODUCTS = [6, 7, 13, 15, 22, 25, 27, 28];
const numbered = (count, stem) =>
  Array.from({ length: count }, (_, index) => `${stem}${index + 1}`);

export const GRAPHS = {
  hal11: graph({ ...HAL, lt: 'c' }, 'm1,m2>m3>s1>s2 m4>m5>s2 m6>a1 a2>c'),
  hal10: graph(HAL, 'm1,m2>m3>s1>s2>m6>a1 m4>m5>s2'),
  fir8: graph({ mul: 'm1 m2 m3 m4', add: 'a1 a2 a3 a4' }, 'm1,m2>a1 m3,m4>a2 a1,a2>a3>a4'),
  facet: graph(
    { add: 'a1 a2 a3', sub: 's', mul: 'm', div: 'd', and: 'and', or: 'or' },
    'a1>s,m,a2 s>a2,d m>a3>or d,a2>and',
  ),
  ewf: graph(
    {
      mul: PRODUCTS.join(' '),
      add: numbered(34, '')
        .filter((node) => !PRODUCTS.includes(Number(node)))
        .join(' '),
    },
    '1>3,16,18 2>5,12 3>4,8,10 4>5 5>6,7,11 6>8 7>9 8>10,11,19 9>12,14,20 10>13 11>14 12>15 13>16 15>17 16>18,19,29 17>20,21,30 18>22 19>23 20>24 21>25 22>26 23>27,33 24>28,34 25>30 26>29 27>31 28>32 31>33 32>34',
  ),
  /** With the AR filter's counts, and its longest path of three products and five sums. */
  ar: graph(
    { mul: numbered(16, 'm').join(' '), add: numbered(12, 'a').join(' ') },
    'm1,m2>a1 m3,m4>a2 m5,m6>a3>a5 m7,m8>a4>a6 a5>m9,m11 a6>m10,m12 m9,m10>a7>m13,m15 m11,m12>a8>m14,m16 m13,m14>a9 m15,m16>a10 a1,a9>a11 a2,a10>a12',
  ),
};

/** The text of a library. `classes` has, by operations, each module's delay, area and cycles. */
function libraryText(classes, more = {}) {
  const shapes = [1, 1.5, 2, 3, 4, 6];
  const modules = Object.entries(classes).flatMap(([kinds, own]) =>
    own.map(([delayNs, areaUm2, cycles = 1, extra], index) => {
      const operations = kinds.split(' ');
      return {
        name: `${operations[0]}-${index + 1}`,
        class: operations[0],
        operations,
        delayNs,
        areaUm2,
        cycles,
        shapes,
        ...extra,
      };
    }),
  );
  const speck = { areaUm2PerBit: 1e-4 };
  return JSON.stringify({
    name: 'paper',
    widthBits: 16,
    modules,
    mux: { delayNs: 0, ...speck },
    wire: {
      resistanceOhmPerUm: 0,
      capacitanceFfPerUm: 0,
      driverOhm: 0,
      pinCapacitanceFf: 0,
      bufferDelayNs: 1,
      trackPitchUm: 0,
      trackUtilisation: 0,
    },
    ...more,
    register: { clockToOutputNs: 0, setupNs: 0, ...speck, ...more.register },
    controller: {
      cellAreaUm2: 0,
      rowAreaUm2: 0,
      columnAreaUm2: 0,
      fixedAreaUm2: 0,
      fixedDelayNs: 0,
      rowDelayNs: 0,
      columnDelayNs: 0,
      ...more.controller,
    },
  });
}

export const library = (classes, more) =>
  parseLibrary({ name: 'paper.json', text: libraryText(classes, more) });

/** Ishikawa and De Micheli's modules, each as cycles and area. */
export function inCycles(classes) {
  const timed = Object.entries(classes).map(([kinds, own]) => [
    kinds,
    own.map(([cycles, area]) => [1, area, cycles]),
  ]);
  return library(Object.fromEntries(timed), { chaining: false, fixedClockNs: 10 });
}

const ADDERS = [
  [25.8, 62],
  [20, 125],
  [13.5, 187],
  [10, 250],
  [5.5, 375],
  [3, 500],
];
/** Bakshi and Gajski's, in ns and gates. */
export const GATES = {
  mul: [
    [57.97, 2368],
    [44.21, 2400],
    [36.21, 2600],
    [32.98, 2710],
    [28.57, 2978],
    [25, 3500],
    [22.5, 4000],
    [20.5, 4500],
  ],
  add: ADDERS,
  sub: ADDERS,
};

/** Jain's, in ns and square mils. */
export const MILS = {
  add: [
    [340, 4200],
    [530, 2880],
    [1510, 1200],
  ],
  mul: [
    [375, 49_000],
    [2950, 9800],
    [7370, 7100],
  ],
};

export function unitArea({ netlist, library: { modules } }) {
  return netlist.datapath.reduce(
    (total, unit) => total + (modules.find(({ name }) => name === unit.module)?.areaUm2 ?? 0),
    0,
  );
}

const MULTIPLIERS = [
  [1, 256],
  [16, 32],
  [256, 2],
];
/** By graph: its modules, and by limit on steps the least area. */
export const LEAST_AREAS = {
  hal11: [
    {
      'add sub lt': [
        [1, 24],
        [4, 7],
        [16, 3],
      ],
      mul: MULTIPLIERS,
    },
    { 4: 560, 5: 536, 7: 280, 12: 270, 20: 263, 40: 110, 60: 71, 100: 39, 520: 15 },
  ],
  facet: [
    {
      'add sub': [
        [1, 20],
        [4, 6],
        [16, 2],
      ],
      'mul div': [
        [1, 384],
        [16, 48],
        [256, 3],
      ],
      'and or': [
        [1, 2],
        [2, 1],
      ],
    },
    {
      4: 428,
      5: 406,
      7: 405,
      14: 397,
      18: 391,
      19: 120,
      20: 118,
      22: 117,
      28: 103,
      34: 70,
      38: 55,
      52: 53,
      66: 51,
      259: 30,
      260: 28,
      262: 27,
      268: 13,
      292: 9,
      529: 7,
      530: 6,
    },
  ],
  ewf: [
    {
      add: [
        [1, 16],
        [4, 5],
        [16, 2],
      ],
      mul: MULTIPLIERS,
    },
    {
      14: 560,
      15: 304,
      16: 288,
      18: 288,
      30: 272,
      60: 160,
      70: 144,
      100: 80,
      160: 37,
      300: 36,
      450: 34,
      1050: 10,
    },
  ],
};

/** By graph and clock: the fewest gates of a pipeline of one stage. */
export const FEWEST_GATES = {
  hal10: {
    71: 28_062,
    90: 20_438,
    110: 17_525,
    130: 16_207,
    150: 15_567,
    170: 15_054,
    200: 14_709,
    240: 14_488,
  },
  fir8: {
    40: 13_912,
    50: 12_150,
    70: 10_724,
    90: 10_286,
    100: 10_098,
    110: 9973,
    130: 9783,
    140: 9720,
  },
};
