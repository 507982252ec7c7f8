import { expect, test } from 'vitest';
import { geometric, runAnnealing } from './annealing.ts';
import { Random } from './random.ts';

test('at one temperature, states are visited as Boltzmann says', () => {
  const [costs, visits] = [
    [0, 1, 3],
    [0, 0, 0],
  ];
  const random = new Random(1);
  let state = 0;
  const tryMove = (rule) => {
    const next = random.below(costs.length);
    if (rule.accepts(costs[next] - costs[state])) state = next;
    visits[state]++;
  };
  runAnnealing({ steps: 100_000, temperature: 2, tryMove }, random);
  expect(visits[1] / visits[0]).toBeCloseTo(Math.exp(-1 / 2), 1);
  expect(visits[2] / visits[0]).toBeCloseTo(Math.exp(-3 / 2), 1);
});

test('each step has its temperature and its moves, until the problem is done', () => {
  const seen = [];
  runAnnealing(
    {
      steps: 10,
      movesPerStep: 2,
      temperature: (step) => geometric([8, 2], step),
      beforeStep: () => seen.push('before'),
      tryMove: (rule) => seen.push(rule.temperature),
      afterStep: () => seen.push('after'),
      isDone: () => seen.includes(2),
    },
    new Random(1),
  );
  expect(seen).toEqual(['before', 8, 8, 'after', 'before', 2, 2, 'after']);
});
