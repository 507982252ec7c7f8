import { expect, test } from 'vitest';
import { build, read, scratchFolder } from '../../testing/fixtures.ts';
import { lint, runInIcarus } from '../../testing/judges.ts';
import { Random } from '../model/util/random.ts';
import { testVectors } from '../verify/simulation/vectors.ts';
import { exportFiles } from './export.ts';

const source = {
  name: '<b>.dot',
  text: `digraph "../</title><script>" {
    "=1+1" [label=input]; "module" [label=input]; "</script>*/ $finish" [label=add]; "@SUM(A1),x" [label=mul]; "a'; DROP" [label=output];
    {"=1+1" "module"} -> "</script>*/ $finish" -> "@SUM(A1),x" -> "a'; DROP"; "module" -> "@SUM(A1),x" }`,
};
const made = build(await read(source.name, source.text));

test('names stay text in pages and pictures, and in file names', () => {
  for (const format of ['svg', 'html']) {
    const [[name, text]] = Object.entries(exportFiles(made, source, format));
    expect(name).toMatch(/^\w+\.(svg|html)$/);
    expect(text).not.toMatch(/<\/?script|<b>/);
    expect(text).toContain('&#60;script&#62;');
  }
});

test('a report needs no other file', () => {
  expect(Object.values(exportFiles(made, source, 'html'))[0]).not.toMatch(
    /\b(src|href)=|url\(|@import/,
  );
});

test('names stay text in a spreadsheet', () => {
  const operations = Object.entries(exportFiles(made, source, 'csv')).find(([name]) =>
    name.endsWith('_operations.csv'),
  )[1];
  expect(operations.split('\r\n').slice(0, 3)).toEqual([
    'id,kind,width,step,cycles,unit,line',
    expect.stringMatching(/^<\/script>\*\/ \$finish,add,16,/),
    expect.stringMatching(/^"'@SUM\(A1\),x",mul,16,/),
  ]);
});

test('names stay single words in DEF, LEF, SDC and Tcl', () => {
  const files = Object.entries(exportFiles(made, source, 'def'));
  expect(files).toHaveLength(4);
  for (const [name, text] of files) {
    expect(name).toMatch(/^\w+\.\w+$/);
    expect(text).not.toMatch(/[$<'@=]|; *DROP/);
  }
});

test('names stay text in Verilog', () => {
  const folder = scratchFolder();
  expect(
    runInIcarus(folder, made.design, testVectors(made.design.behaviour, 4, new Random(1))),
  ).toBe('PASS: 4 runs');
  expect(lint(folder, made.design)).toBe('');
});

test("the Verilog's instances are the floorplan's modules, and its ports the source's", () => {
  const [top] = Object.values(exportFiles(made, source, 'verilog'))[0].split('endmodule');
  const instances = [...top.matchAll(/^ {2}\w+ (?:#\(.*\) )?(\w+) \($/gm)].map(([, name]) => name);
  expect(instances.sort()).toEqual(made.design.placement.modules.map(({ id }) => id).sort());
  expect(top).toContain('input  wire signed [15:0] module_,');
});
