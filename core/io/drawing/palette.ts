export type ThemeName = 'light' | 'dark';

/** The colours of a floorplan, in the window and in exported pictures alike. */
export interface Palette {
  readonly background: string;
  readonly die: string;
  readonly dieEdge: string;
  readonly grid: string;
  readonly text: string;
  readonly faintText: string;
  readonly wire: string;
  readonly critical: string;
  readonly violation: string;
  readonly selection: string;
  readonly active: string;
  /** How strongly a module's colour fills its body. */
  readonly fillAlpha: number;
}

export const PALETTES: Readonly<Record<ThemeName, Palette>> = {
  light: {
    background: '#e9ecf1',
    die: '#ffffff',
    dieEdge: '#7c8799',
    grid: '#e4e8ee',
    text: '#18202e',
    faintText: '#566175',
    wire: '#66728a',
    critical: '#b86a00',
    violation: '#d3222a',
    selection: '#1c62e8',
    active: '#00875f',
    fillAlpha: 0.34,
  },
  dark: {
    background: '#0e1116',
    die: '#171c24',
    dieEdge: '#69758a',
    grid: '#212833',
    text: '#e8ecf3',
    faintText: '#9aa5b8',
    wire: '#8c98ad',
    critical: '#ffc247',
    violation: '#ff5d5d',
    selection: '#6ea8ff',
    active: '#3ee0a5',
    fillAlpha: 0.38,
  },
};

/** The kind that colours a function module. */
export const MODULE_KIND = 'kept module';

export const ISLAND_KIND = 'island';

const KNOWN_KINDS = new Map(
  Object.entries({
    add: '#3d8fe0',
    alu: '#3d8fe0',
    sub: '#2bb5c9',
    cmp: '#8fae2f',
    mul: '#9670e6',
    div: '#d062b8',
    register: '#2fae86',
    buffer: '#6cc4a1',
    mux: '#8793a8',
    switch: '#c7a92e',
    latch: '#4f9da6',
    controller: '#d98a4a',
    memory: '#e0758a',
    link: '#c7a92e',
    [ISLAND_KIND]: '#5f7be8',
    [MODULE_KIND]: '#5f7be8',
  }),
);
const OTHER_KINDS = ['#c7a92e', '#b58fb0', '#5f7be8', '#a9846a', '#5aa85a', '#c77fe0', '#4f9da6'];

/** The colour of a unit class, or of `register`, `mux` or `controller`. */
export function colourOf(kind: string): string {
  const hash = [...kind].reduce((total, letter) => (total * 5 + letter.charCodeAt(0)) % 1009, 0);
  return KNOWN_KINDS.get(kind) ?? OTHER_KINDS[hash % OTHER_KINDS.length];
}

const GOLDEN_ANGLE = 137.5;

/** Hues this far apart stay distinct for longest. */
export function distinctHue(index: number): number {
  return (index * GOLDEN_ANGLE) % 360;
}
