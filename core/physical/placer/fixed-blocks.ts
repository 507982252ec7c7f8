import {
  type PlacedModule,
  type Placement,
  type Rect,
  onGrid,
  rectOnGrid,
  withHalo,
} from '../../model/physical/placement.ts';
import { InputError, type Span } from '../../model/util/errors.ts';

const rightOf = ({ xUm, widthUm }: Rect): number => onGrid(xUm + widthUm);
const topOf = ({ yUm, heightUm }: Rect): number => onGrid(yUm + heightUm);

function overlap(a: Rect, b: Rect): boolean {
  return a.xUm < rightOf(b) && b.xUm < rightOf(a) && a.yUm < topOf(b) && b.yUm < topOf(a);
}

/** Refuses fixed blocks that no placement of the others could make legal. `spanOf` says where a file fixes one. */
export function checkFixedBlocks(
  { die, modules, keepOuts = [] }: Placement,
  spanOf?: (id: string) => Span | undefined,
): void {
  const refuse = (id: string, message: string): never => {
    throw new InputError(message, spanOf?.(id));
  };
  const roomOf = (module: PlacedModule): Rect & { id: string } => ({
    ...rectOnGrid(withHalo(module)),
    id: module.id,
  });
  const rooms = modules.filter(({ locked }) => locked).map(roomOf);
  for (const [index, room] of rooms.entries()) {
    const other = rooms.find((one, before) => before < index && overlap(one, room));
    if (other)
      refuse(room.id, `${other.id} and ${room.id} are fixed and overlap; move one, or free it`);
  }
  for (const room of rooms) {
    const { id } = room;
    const keepOut = keepOuts.find((one) => overlap(one, room));
    if (keepOut) {
      const { xUm, yUm, widthUm, heightUm } = keepOut;
      refuse(
        id,
        `${id} is fixed on the keep-out ${[xUm, yUm, widthUm, heightUm].join()}; move one of them, or free ${id}`,
      );
    }
    if (Math.min(room.xUm, room.yUm) < 0)
      refuse(id, `${id} is fixed outside the outline, which begins at 0, 0; move it, or free it`);
    if (rightOf(room) > die.widthUm || topOf(room) > die.heightUm)
      refuse(
        id,
        `${id} is fixed outside the outline of ${die.widthUm} by ${die.heightUm}; free it, or allow more whitespace`,
      );
  }
}
