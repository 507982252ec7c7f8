import type { Hardware } from '../../datapath/binding/hardware.ts';
import { isPipelined } from '../../model/library/library.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import type { Solution } from './solution.ts';
import { PER_LOOP } from './tuning.ts';

/** Adds self-loops to the solution's cost, if the constraints limit them. */
export function chargeSelfLoops(solution: Solution, { selfLoops }: Constraints): void {
  if (selfLoops === undefined) return;
  const count = selfLoopCounter(solution.hardware);
  solution.charge('self-loops', () =>
    selfLoops === 'fewest'
      ? PER_LOOP.fewest * count()
      : PER_LOOP.beyond * Math.max(0, count() - selfLoops),
  );
}

/** Counts the registers that `selfLoopsOf` would find, but on the annealer's arrays. */
export function selfLoopCounter({ sites, interconnect, allocation }: Hardware): () => number {
  const words = (sites.registers + 31) >> 5;
  const ends = sites.register(sites.registers);
  // By unit and register: a bit for each register that reaches its inputs.
  const reached = new Int32Array(ends * words);
  const isStaged = allocation.units.map(({ spec }) => isPipelined(spec));
  const bitAt = (site: number, register: number): number => site * words + (register >> 5);
  return () => {
    const { wireSource, wireTarget, firstCondition } = interconnect;
    reached.fill(0);
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      for (let wire = 0; wire < firstCondition; wire++) {
        const from = wireSource[wire];
        const to = sites.behindMux(wireTarget[wire]);
        if (from >= ends || to >= ends || isStaged[from] || interconnect.isToCells(wire)) continue;
        const register = from - sites.units;
        for (let word = 0; word < words; word++) {
          const own =
            register < 0
              ? reached[from * words + word]
              : word === register >> 5
                ? 1 << register
                : 0;
          if ((own & ~reached[to * words + word]) === 0) continue;
          reached[to * words + word] |= own;
          isSettled &&= to >= sites.units;
        }
      }
    }
    let count = 0;
    for (let register = 0; register < sites.registers; register++)
      count += (reached[bitAt(sites.register(register), register)] >>> register) & 1;
    return count;
  };
}
