import { expect, test } from 'vitest';
import { WORK } from '../../main/service/work.ts';
import { withIncludes } from './includes.ts';

const TOP = 'int f(int a) { return a; }';

function open(files) {
  const header = (name) => (name in files ? { name, text: files[name] } : undefined);
  return WORK.read(withIncludes(header('a.c'), { header, vhdlFiles: () => [] }), {});
}

test.each([
  [{ 'a.c': `#include "a.c"\n${TOP}` }],
  [{ 'a.c': `#include "b.h"\n${TOP}`, 'b.h': '#include "a.c"' }],
  [{ 'a.c': '#include "copy.c"', 'copy.c': '#include "copy.c"' }],
])('a source that includes itself is told so: %j', async (files) => {
  await expect(open(files)).rejects.toThrow(/includes itself without end/);
});

test.each([
  `#ifndef A\n#define A\n#include "a.c"\n${TOP}\n#endif`,
  `#pragma once\n#include "./a.c"\n${TOP}`,
])('a guarded source may include itself: %j', async (text) => {
  expect((await open({ 'a.c': text })).name).toBe('f');
});
