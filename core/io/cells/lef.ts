import type { Source } from '../../model/behaviour/behaviour.ts';
import { InputError } from '../../model/util/errors.ts';
import { type Word, linesOf, numberIn, startOf } from '../text/lines.ts';

export interface RoutingLayer {
  readonly name: string;
  readonly pitchUm: number;
  readonly resistanceOhmPerUm: number;
  readonly capacitanceFfPerUm: number;
}

export interface Geometry {
  /** From the lowest up. */
  readonly layers: readonly RoutingLayer[];
  readonly cellAreasUm2: ReadonlyMap<string, number>;
}

export const FF_PER_PF = 1000;

/** Reads the routing layers and the cells' areas, which may be in separate files. */
export function parseLef(sources: readonly Source[]): Geometry {
  const layers: RoutingLayer[] = [];
  const cellAreasUm2 = new Map<string, number>();
  for (const source of sources) {
    const words = linesOf({ ...source, text: source.text.replace(/;/g, ' ') }).flat();
    const is = (index: number, text: string): boolean =>
      words.at(index)?.text.toUpperCase() === text;
    const lastEnds = new Map(
      words.flatMap(({ text }, index) =>
        index > 0 && is(index - 1, 'END') ? [[text, index - 1]] : [],
      ),
    );
    for (let start = 0; start < words.length - 1; start++) {
      if (!is(start, 'LAYER') && !is(start, 'MACRO')) continue;
      const name = words[start + 1].text;
      let end = start + 2;
      // A via names its layers too, but does not end them.
      if ((lastEnds.get(name) ?? 0) < end) continue;
      while (!(is(end, 'END') && words[end + 1].text === name)) end++;
      const body = words.slice(start + 2, end);
      if (is(start, 'MACRO'))
        cellAreasUm2.set(name, (after(body, 'SIZE') ?? 0) * (after(body, 'BY') ?? 0));
      else if (body.some(({ text }) => text.toUpperCase() === 'ROUTING'))
        layers.push(layerOf(words[start + 1], body));
      start = end;
    }
  }
  if (layers.length === 0)
    throw new InputError(
      "there is no routing layer; give the technology's LEF too",
      startOf(sources[0]),
    );
  return { layers, cellAreasUm2 };
}

function after(body: readonly Word[], key: string): number | undefined {
  const word = body.find((_, index) => body[index - 1]?.text.toUpperCase() === key);
  return word && numberIn(word, key, 'zero');
}

function layerOf({ text: name, span }: Word, body: readonly Word[]): RoutingLayer {
  const [widthUm, pitchUm] = [after(body, 'WIDTH'), after(body, 'PITCH')];
  if (!widthUm || !pitchUm) throw new InputError(`${name} needs a WIDTH and a PITCH`, span);
  const pfPerUm =
    (after(body, 'CPERSQDIST') ?? 0) * widthUm + 2 * (after(body, 'EDGECAPACITANCE') ?? 0);
  return {
    name,
    pitchUm,
    resistanceOhmPerUm: (after(body, 'RPERSQ') ?? 0) / widthUm,
    capacitanceFfPerUm: FF_PER_PF * pfPerUm,
  };
}
