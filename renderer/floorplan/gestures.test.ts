import { expect, test, vi } from 'vitest';
import { outlineOf } from '../../core/model/design/islands.ts';
import { Board } from './board.ts';
import { Camera } from './camera.ts';
import { Gestures } from './gestures.ts';
import { PanZoom } from './pan-zoom.ts';
import { Previewer } from './previewer.ts';

const block = (id, xUm, yUm, locked = false) => ({
  id,
  xUm,
  yUm,
  widthUm: 40,
  heightUm: 40,
  haloUm: 5,
  locked,
});
const modules = [block('a', 10, 10), block('b', 203, 10), block('fixed', 10, 300, true)];

/** One pixel is one micrometre, and the grid's pitch is ten. */
function setUp(islands = []) {
  const table = {
    board: new Board({ die: { widthUm: 400, heightUm: 400 }, dieLocked: false, modules, pins: [] }),
    camera: new Camera(1, { x: 0, y: 400 }),
    snapping: { edges: true, grid: true },
    selected: [],
    islands,
    namesShown: true,
    editable: true,
    companyOf: (module) => [module],
    enclosedAt: () => undefined,
    select: (ids) => (table.selected = modules.filter(({ id }) => ids.includes(id))),
    ...Object.fromEntries(
      ['propose', 'drop', 'refuse', 'pan', 'zoomTo', 'openMenu'].map((name) => [name, vi.fn()]),
    ),
  };
  const gestures = new Gestures(table);
  const at = ([xUm, yUm], keys) => ({
    x: xUm,
    y: 400 - yUm,
    button: 0,
    shift: false,
    ctrl: false,
    alt: false,
    ...keys,
  });
  const drag = (from, to, keys = {}, interrupt = () => undefined) => {
    gestures.down(at(from, keys));
    gestures.move(at(to, keys));
    interrupt();
    gestures.up();
  };
  return { table, gestures, drag, selected: () => table.selected.map(({ id }) => id) };
}

test.each([
  ['to the grid', [93, 148], {}, { xUm: 60, yUm: 120 }],
  ["to a neighbour's halo", [171, 148], {}, { xUm: 143, yUm: 120 }],
  ['freely with Ctrl', [93, 148], { ctrl: true }, { xUm: 63, yUm: 118 }],
  ['along one axis with Shift', [93, 148], { shift: true }, { xUm: 0, yUm: 120 }],
  ['past the origin', [-200, 148], {}, { xUm: -230, yUm: 120 }],
  ['to the very place with Alt', [93, 148], { alt: true }, { xUm: 60, yUm: 120 }],
])('a module moves %s, in one edit', (_, to, keys, by) => {
  const { table, drag } = setUp();
  drag([30, 30], to, keys);
  const pointer = { xUm: to[0], yUm: to[1] };
  expect(table.drop.mock.calls).toEqual([
    [{ kind: 'drop', ids: ['a'], by, pointer, exact: 'alt' in keys }],
  ]);
});

test('a tremor is a click, Shift toggles, and a box selects what it touches', () => {
  const { table, drag, selected } = setUp();
  drag([30, 30], [32, 31]);
  drag([220, 30], [220, 30], { shift: true });
  expect([selected(), table.drop.mock.calls]).toEqual([['a', 'b'], []]);
  drag([30, 30], [30, 30], { shift: true });
  expect(selected()).toEqual(['b']);
  drag([100, 380], [45, 45]);
  expect(selected()).toEqual(['a', 'fixed']);
});

test('locked modules stay behind, and a cancelled drag does nothing', () => {
  const { table, gestures, drag } = setUp();
  table.select(['a', 'b', 'fixed']);
  drag([30, 30], [90, 150], {}, () => gestures.cancel());
  expect([table.drop.mock.calls, table.propose.mock.lastCall]).toEqual([[], [undefined]]);
  drag([30, 320], [90, 150]);
  expect(table.refuse).toHaveBeenCalledOnce();
  drag([30, 30], [90, 150]);
  expect(table.drop.mock.lastCall[0].ids).toEqual(['a', 'b']);
});

test('the right button zooms to a box, and the middle one pans', () => {
  const { table, drag } = setUp();
  drag([100, 100], [150, 180], { button: 2 });
  expect(table.zoomTo).toHaveBeenCalledWith({ xUm: 100, yUm: 100, widthUm: 50, heightUm: 80 });
  drag([30, 30], [50, 30], { button: 1 });
  expect(table.pan).toHaveBeenCalledWith(20, 0);
});

test('previews have one request in flight, and the newest position wins', async () => {
  const asked = [];
  const preview = (moved) =>
    new Promise((resolve) =>
      asked.push({ moved, answer: () => resolve({ ok: true, value: moved }) }),
    );
  const show = vi.fn();
  const previewer = new Previewer(
    { beginPreview: async () => undefined, preview },
    {},
    () => false,
    show,
  );
  previewer.request(1);
  await vi.waitFor(() => expect(asked).toHaveLength(1));
  for (const moved of [2, 3, 4]) previewer.request(moved);
  asked[0].answer();
  await vi.waitFor(() => expect(asked.map(({ moved }) => moved)).toEqual([1, 4]));
  previewer.end();
  asked[1].answer();
  await Promise.resolve();
  expect(show.mock.calls).toEqual([[{ ok: true, value: 1 }]]);
});

test('a drag that begins before the last drop has landed waits for it', async () => {
  const { table, drag } = setUp();
  let land;
  table.drop.mockReturnValueOnce(new Promise((resolve) => (land = resolve)));
  drag([30, 30], [90, 150]);
  drag([220, 30], [300, 200]);
  expect(table.drop).toHaveBeenCalledOnce();
  land();
  await vi.waitFor(() => expect(table.drop.mock.lastCall[0].ids).toEqual(['b']));
});

test('a wheel and a pinch zoom, and two fingers pan', () => {
  const view = { pan: vi.fn(), zoom: vi.fn() };
  const hands = new PanZoom(view);
  const at = { x: 5, y: 5 };
  const wheel = (timeStamp, event) =>
    hands.wheel({ deltaX: 0, deltaMode: 0, ctrlKey: false, timeStamp, ...event }, at);
  wheel(0, { deltaY: -100, wheelDeltaY: 120 });
  wheel(1000, { deltaY: 8, wheelDeltaY: -24, ctrlKey: true });
  wheel(2000, { deltaX: 3, deltaY: 7, wheelDeltaY: -21 });
  // In the middle of a swipe, a step that happens to equal a notch still pans.
  wheel(2016, { deltaY: 40, wheelDeltaY: -120 });
  expect(view.zoom.mock.calls.map(([factor]) => factor > 1)).toEqual([true, false]);
  expect(view.pan.mock.calls.map(([, down]) => down)).toEqual([-7, -40]);

  expect([hands.touch(1, { x: 0, y: 0 }), hands.touch(2, { x: 100, y: 0 })]).toEqual([false, true]);
  hands.slide(2, { x: 200, y: 0 });
  expect([view.pan.mock.lastCall, view.zoom.mock.lastCall]).toEqual([
    [50, 0],
    [2, { x: 100, y: 0 }],
  ]);
});

const island = (...members) => ({
  id: 'island0',
  label: 'island0',
  members,
  ...outlineOf({ members }, { modules }),
});

test.each([
  ['a member', [30, 20]],
  ['the space between its members', [130, 20]],
  ['its name', [15, 50]],
])('an island is dragged as one by %s', (_, from) => {
  const { table, drag } = setUp([island('a', 'b')]);
  drag(from, [from[0] + 60, 150]);
  expect(table.drop.mock.calls[0][0].ids).toEqual(['a', 'b']);
});

test('a member that was clicked is dragged without its island', () => {
  const { table, drag, selected } = setUp([island('a', 'b')]);
  drag([30, 20], [30, 20]);
  expect(selected()).toEqual(['a']);
  drag([30, 20], [90, 150]);
  expect(table.drop.mock.calls[0][0].ids).toEqual(['a']);
});

test('an island with a locked member stays whole, and says why', () => {
  const { table, drag } = setUp([island('a', 'fixed')]);
  drag([30, 20], [90, 150]);
  expect(table.drop).not.toHaveBeenCalled();
  expect(table.refuse).toHaveBeenCalledWith(expect.stringContaining('fixed is locked'));
});
