import { MediaQuery } from 'svelte/reactivity';
import { PALETTES, type ThemeName } from '../../core/model/palette.ts';
import type { Preferences } from '../../main/service/api.ts';
import { api } from '../host.ts';

export const SWITCHES = {
  heat: { label: 'Heat', on: false },
  wires: { label: 'Wires', on: true },
  buses: { label: 'Buses', on: true },
  path: { label: 'Timing path', on: true },
  labels: { label: 'Labels', on: true },
  pins: { label: 'Pins', on: true },
  halos: { label: 'Routing halos', on: true },
  clusters: { label: 'Cluster tree', on: false },
  grid: { label: 'Grid', on: false },
  snapToEdges: { label: 'Snap to edges', on: true },
  snapToGrid: { label: 'Snap to grid', on: true },
};
export type Switch = keyof typeof SWITCHES;

export const LOWER_TABS = [
  'Schedule',
  'Dataflow',
  'Timing',
  'Shapes',
  'Heat',
  'Buses',
  'Control',
  'Cycles',
  'Verify',
  'Explore',
  'System',
] as const;
export const SIDE_TABS = ['Constraints', 'Package', 'Commits'] as const;

/** How the window looks, apart from the project in it. */
class View {
  private preferences = $state.raw<Preferences>({});
  private readonly systemIsDark = new MediaQuery('(prefers-color-scheme: dark)');
  lowerTab = $state<(typeof LOWER_TABS)[number]>('Schedule');
  sideTab = $state<(typeof SIDE_TABS)[number]>('Constraints');
  measuring = $state(false);
  /** The kept functions' modules that show their insides. */
  openModules = $state.raw<readonly string[]>([]);

  readonly theme = $derived<ThemeName>(
    this.preferences.theme ?? (this.systemIsDark.current ? 'dark' : 'light'),
  );
  readonly palette = $derived(PALETTES[this.theme]);
  readonly switches = $derived(
    Object.fromEntries(
      Object.entries(SWITCHES).map(([name, { on }]) => [
        name,
        this.preferences.switches?.[name] ?? on,
      ]),
    ) as Record<Switch, boolean>,
  );

  adopt(preferences: Preferences): void {
    this.preferences = preferences;
  }

  toggleTheme(): void {
    this.prefer({ theme: this.theme === 'dark' ? 'light' : 'dark' });
  }

  toggle(name: Switch): void {
    this.prefer({ switches: { ...this.preferences.switches, [name]: !this.switches[name] } });
  }

  toggleModules(ids: readonly string[]): void {
    const others = this.openModules.filter((id) => !ids.includes(id));
    this.openModules = others.length < this.openModules.length ? others : [...others, ...ids];
  }

  turn(name: Switch, on: boolean): void {
    if (this.switches[name] !== on) this.toggle(name);
  }

  private prefer(change: Preferences): void {
    this.preferences = { ...this.preferences, ...change };
    void api.savePreferences(this.preferences);
  }
}

export const view = new View();
