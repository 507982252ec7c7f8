import type { Source } from '../../model/behaviour/behaviour.ts';
import type { BlockPlan } from '../../model/design/design.ts';
import { pinId } from '../../model/design/netlist.ts';
import { type ShapeRule, shapesOf } from '../../model/physical/block-shapes.ts';
import type { Connection, Pin, PlacedModule, Size } from '../../model/physical/placement.ts';
import { InputError } from '../../model/util/errors.ts';
import { unpoweredPlan } from '../hotspot/plan.ts';
import { type Word, numberIn, startOf } from '../text/lines.ts';

/** Ten metres, the same limit as for edits. */
const LONGEST_UM = 1e7;

/** Collects what the files of a floorplanning problem say. Its blocks all lie at the origin until they are given places. */
export class PartialPlan {
  readonly modules = new Map<string, PlacedModule>();
  readonly pins = new Map<string, Pin>();
  readonly nets: string[][] = [];
  readonly wires: Connection[] = [];
  private readonly shapeRules = new Map<string, ShapeRule>();
  /** By name in lower case: the name as it was first written. */
  private readonly spellings = new Map<string, string>();

  addHardBlock(name: Word, upright: Size): void {
    this.addBlock(name, { kind: 'hard', upright }, upright);
  }

  private addBlock(name: Word, shapeRule: ShapeRule, given?: Size): void {
    const id = this.claim(name);
    const shapes = shapesOf(shapeRule, given ?? { widthUm: 0, heightUm: 0 });
    const size = given ?? shapes[shapes.length >> 1];
    const sides = shapes.flatMap(({ widthUm, heightUm }) => [widthUm, heightUm]);
    if (sides.some((sideUm) => sideUm <= 0 || sideUm > LONGEST_UM))
      throw new InputError(
        `the sides of ${id} must be from a nanometre to ten metres; check its units`,
        name.span,
      );
    this.modules.set(id, { id, xUm: 0, yUm: 0, ...size, haloUm: 0, locked: false });
    this.shapeRules.set(id, shapeRule);
  }

  addSoftBlock(
    name: Word,
    [area, least, most]: readonly Word[],
    turns: boolean,
    um2PerUnit = 1,
  ): void {
    const [leastAspect, mostAspect] = [least, most]
      .map((word) => numberIn(word, `an aspect of ${name.text}`, 'positive'))
      .sort((a, b) => a - b);
    const areaUm2 = um2PerUnit * numberIn(area, `the area of ${name.text}`, 'positive');
    this.addBlock(name, { kind: 'soft', areaUm2, leastAspect, mostAspect, turns });
  }

  addPad(name: Word, xUm = 0, yUm = 0): void {
    const port = this.claim(name);
    this.pins.set(port, { port, xUm, yUm });
  }

  /** The name as it was declared. Letter case matters only between names that differ in nothing else. */
  nameOf({ text, span }: Word): string {
    const name =
      this.modules.has(text) || this.pins.has(text) ? text : this.spellings.get(text.toLowerCase());
    if (name === undefined) throw new InputError(`there is no block or pad named ${text}`, span);
    return name;
  }

  endOf(word: Word): string {
    const name = this.nameOf(word);
    return this.pins.has(name) ? pinId(name) : name;
  }

  plan(source: Source, die: Size): BlockPlan {
    if (this.modules.size === 0)
      throw new InputError('there is no block; write at least one', startOf(source));
    const [modules, pins] = [[...this.modules.values()], [...this.pins.values()]];
    const plan = unpoweredPlan(source, { die, dieLocked: true, modules, pins }, this.wires);
    return { ...plan, nets: this.nets, moulds: Object.fromEntries(this.shapeRules) };
  }

  private claim({ text, span }: Word): string {
    if (this.modules.has(text) || this.pins.has(text))
      throw new InputError(`there are two named ${text}; rename one`, span);
    if (text.startsWith('@'))
      throw new InputError(`a name cannot begin with @; rename ${text}`, span);
    if (!this.spellings.has(text.toLowerCase())) this.spellings.set(text.toLowerCase(), text);
    return text;
  }
}
