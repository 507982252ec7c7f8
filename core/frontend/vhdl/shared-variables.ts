import { InputError, type Span } from '../../model/util/errors.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import type { Identifier } from './ast.ts';
import type { Instance } from './generates.ts';

export interface SharedAccess {
  readonly name: Identifier;
  readonly access: 'read' | 'write';
  readonly span: Span;
  readonly process: { readonly isClocked: boolean };
}

/** No process wakes when a shared variable changes, so only what clocked ones do with it means the same in hardware. */
export function checkSharedAccesses(
  accesses: readonly SharedAccess[],
  elaboration: Elaboration,
): void {
  for (const { name, access, span, process } of accesses) {
    if (process.isClocked) continue;
    if (access === 'write')
      throw new InputError(
        `only a clocked process can assign the shared variable ${name.text}; declare it in its process, or as a signal`,
        span,
      );
    elaboration.warn(
      `this follows every change of the shared variable ${name.text}, which wakes no process in a simulator; declare a signal to make the two agree`,
      span,
    );
  }
}

/** The language leaves open which process has a shared variable first at an edge. This is GHDL's order: those that wait, then the others, each from the last. */
export function inRunningOrder<Own extends Instance>(clocked: readonly Own[]): Own[] {
  const hasList = ({ process }: Own): number => Number(process.sensitivity.length > 0);
  return clocked.toSorted((a, b) => hasList(a) - hasList(b) || Number(b.key) - Number(a.key));
}
