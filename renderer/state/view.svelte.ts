import { MediaQuery } from 'svelte/reactivity';
import { PALETTES, type ThemeName } from '../../core/io/drawing/palette.ts';
import type { Preferences } from '../../main/service/api.ts';
import { api } from '../host.ts';
import { doc } from './document.svelte.ts';
import { contained } from './faults.ts';
import { LOWER_TABS, type LowerTab, tabApplies } from './tabs.ts';

export const SWITCHES = {
  heat: { label: 'Heat', on: false },
  wires: { label: 'Wires', on: true },
  buses: { label: 'Buses and links', on: true },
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

/** The panels around the floorplan. Each can be hidden. */
export const PANELS = {
  source: { label: 'Source', keys: 'Shift+S' },
  setup: { label: 'Constraints and Commits', keys: 'Shift+C' },
  lower: { label: 'Lower Views', keys: 'Shift+V' },
  inspector: { label: 'Figures and Inspector', keys: 'Shift+I' },
};
export type Panel = keyof typeof PANELS;

export const SIDE_TABS = ['Constraints', 'Package', 'Commits'] as const;

/** How the window looks, apart from the project in it. */
class View {
  private preferences = $state.raw<Preferences>({});
  private readonly systemIsDark = new MediaQuery('(prefers-color-scheme: dark)');
  private chosenTab = $state<LowerTab>('Schedule');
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

  readonly maximised = $derived(this.preferences.switches?.maximised ?? false);
  /** The views that apply to what is open. */
  readonly lowerTabs = $derived.by((): readonly LowerTab[] => {
    const { design, blockPlan } = doc;
    if (blockPlan) return ['Heat'];
    if (!design) return ['Schedule', 'Explore'];
    return LOWER_TABS.filter((tab) => contained(() => tabApplies(tab, design), true));
  });

  get lowerTab(): LowerTab {
    return this.lowerTabs.includes(this.chosenTab) ? this.chosenTab : this.lowerTabs[0];
  }

  /** Asking for a view brings its panel back. */
  set lowerTab(tab: LowerTab) {
    this.chosenTab = tab;
    this.reveal('lower');
  }

  showSideTab(tab: (typeof SIDE_TABS)[number]): void {
    this.sideTab = tab;
    this.reveal('setup');
  }

  /** A block plan has no source to edit. */
  has(panel: Panel): boolean {
    return panel !== 'source' || !doc.blockPlan;
  }

  shows(panel: Panel): boolean {
    return this.has(panel) && !this.maximised && (this.preferences.switches?.[panel] ?? true);
  }

  reveal(panel: Panel): void {
    if (!this.shows(panel)) this.togglePanel(panel);
  }

  togglePanel(panel: Panel): void {
    this.setSwitches({ [panel]: !this.shows(panel), maximised: false });
  }

  toggleMaximised(): void {
    this.setSwitches({ maximised: !this.maximised });
  }

  /** Another project starts with the floorplan at its full size, and with nothing of the last one open. */
  startAfresh(): void {
    if (this.chosenTab === 'Explore') this.chosenTab = 'Schedule';
    this.sideTab = 'Constraints';
    this.openModules = [];
    this.measuring = false;
  }

  adopt(preferences: Preferences): void {
    this.preferences = preferences;
  }

  toggleTheme(): void {
    this.prefer({ theme: this.theme === 'dark' ? 'light' : 'dark' });
  }

  toggle(name: Switch): void {
    this.setSwitches({ [name]: !this.switches[name] });
  }

  toggleModules(ids: readonly string[]): void {
    const others = this.openModules.filter((id) => !ids.includes(id));
    this.openModules = others.length < this.openModules.length ? others : [...others, ...ids];
  }

  turn(name: Switch, on: boolean): void {
    if (this.switches[name] !== on) this.toggle(name);
  }

  private setSwitches(change: Preferences['switches']): void {
    this.prefer({ switches: { ...this.preferences.switches, ...change } });
  }

  private prefer(change: Preferences): void {
    this.preferences = { ...this.preferences, ...change };
    void api.savePreferences(this.preferences);
  }
}

export const view = new View();
