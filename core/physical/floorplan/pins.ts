import {
  type Pin,
  type Point,
  type Rect,
  type Size,
  nearestEdgePoint,
  onGrid,
} from '../../model/physical/placement.ts';
import { maxOf, range, sum } from '../../model/util/collections.ts';

export interface PinWish {
  readonly port: string;
  /** The centre of what the pin is wired to. */
  readonly near: Point;
  /** How much of the edge its bits take. */
  readonly lengthUm: number;
}

/** The distance along the edge, anticlockwise from the lower left corner. */
function alongEdge({ xUm, yUm }: Point, { widthUm, heightUm }: Size): number {
  return yUm === 0 || xUm === widthUm ? xUm + yUm : 2 * (widthUm + heightUm) - xUm - yUm;
}

export function edgePoint(distanceUm: number, { widthUm, heightUm }: Size): Point {
  const half = widthUm + heightUm;
  const around = ((distanceUm % (2 * half)) + 2 * half) % (2 * half);
  const [xUm, yUm] = [Math.min(around % half, widthUm), Math.max(0, (around % half) - widthUm)];
  return around < half ? { xUm, yUm } : { xUm: widthUm - xUm, yUm: heightUm - yUm };
}

/** Puts each pin on the die's edge, as near to its target as its neighbours allow. */
export function placePins(wishes: readonly PinWish[], die: Size): Pin[] {
  const perimeterUm = 2 * (die.widthUm + die.heightUm);
  // Pins are packed into at most half the edge, so that each can stay on the side where it is wanted.
  const scale = Math.min(1, perimeterUm / 2 / sum(wishes, (wish) => wish.lengthUm));
  const ordered = wishes
    .map(({ port, near, lengthUm }) => ({
      port,
      lengthUm: lengthUm * scale,
      wishUm: alongEdge(nearestEdgePoint(near.xUm, near.yUm, die), die),
    }))
    .sort((a, b) => a.wishUm - b.wishUm);
  // The ring is cut open at its widest gap.
  const gaps = ordered.map(
    ({ wishUm }, index) =>
      wishUm - (ordered.at(index - 1)?.wishUm ?? 0) + (index === 0 ? perimeterUm : 0),
  );
  const cut = gaps.indexOf(maxOf(gaps));
  const line = [
    ...ordered.slice(cut),
    ...ordered.slice(0, cut).map((pin) => ({ ...pin, wishUm: pin.wishUm + perimeterUm })),
  ];

  // Neighbours that would overlap join a run, which sits at the mean of its members' targets.
  const runs: { pins: typeof line; lengthUm: number; startUm: number }[] = [];
  for (const pin of line) {
    let run = { pins: [pin], lengthUm: pin.lengthUm, startUm: pin.wishUm - pin.lengthUm / 2 };
    for (
      let last = runs.at(-1);
      last && last.startUm + last.lengthUm > run.startUm;
      last = runs.at(-1)
    ) {
      runs.pop();
      const pins = [...last.pins, ...run.pins];
      const starts =
        last.startUm * last.pins.length + (run.startUm - last.lengthUm) * run.pins.length;
      run = { pins, lengthUm: last.lengthUm + run.lengthUm, startUm: starts / pins.length };
    }
    runs.push(run);
  }
  return runs.flatMap(({ pins, startUm }) => {
    let reachedUm = startUm;
    return pins.map(({ port, lengthUm }) => {
      const { xUm, yUm } = edgePoint((reachedUm += lengthUm) - lengthUm / 2, die);
      return { port, xUm: onGrid(xUm), yUm: onGrid(yUm) };
    });
  });
}

/** Adds a pin at the free place on the edge that is nearest to where it would be. */
export function withPin(pins: readonly Pin[], pin: Pin, pitchUm: number, die: Size): Pin[] {
  const isFree = (at: Point): boolean =>
    pins.every(({ xUm, yUm }) => Math.abs(xUm - at.xUm) + Math.abs(yUm - at.yUm) >= 0.99 * pitchUm);
  const { xUm, yUm } =
    range(4 * pins.length + 1)
      .map((turn) =>
        edgePoint(alongEdge(pin, die) + (turn % 2 ? turn + 1 : -turn) * (pitchUm / 2), die),
      )
      .find(isFree) ?? pin;
  return [...pins, { port: pin.port, xUm: onGrid(xUm), yUm: onGrid(yUm) }];
}

/**
 * Keeps each pin on its side of a die whose edges have moved to `after`, and gives its place from the
 * new corner. A pad beyond the edges stays where it is.
 */
export function pinsOnResizedDie(pins: readonly Pin[], before: Size, after: Rect): Pin[] {
  const follow = (atUm: number, wasUm: number, fromUm: number, isUm: number): number => {
    if (atUm === 0 || atUm === wasUm) return atUm && isUm;
    const movedUm = onGrid(atUm - fromUm);
    return atUm < 0 || atUm > wasUm ? movedUm : Math.min(Math.max(movedUm, 0), isUm);
  };
  return pins.map((pin) => ({
    ...pin,
    xUm: follow(pin.xUm, before.widthUm, after.xUm, after.widthUm),
    yUm: follow(pin.yUm, before.heightUm, after.yUm, after.heightUm),
  }));
}
