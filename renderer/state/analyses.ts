import type { AnyDesign } from '../../core/model/design/design.ts';
import type { AnyAnalysis } from '../../core/model/results/analysis.ts';
import type { Result } from '../../core/model/util/errors.ts';
import { api } from '../host.ts';
import { doc } from './document.svelte.ts';

const known = new WeakMap<AnyDesign, Promise<Result<AnyAnalysis>>>();

/** The analysis of a commit's design, or of the current one. It is worked out once, unless that fails. */
export async function analysisOf(design: AnyDesign): Promise<Result<AnyAnalysis>> {
  if (design === doc.physical && doc.physics)
    known.set(design, Promise.resolve({ ok: true, value: doc.physics }));
  const pending = known.get(design) ?? api.analyse(design);
  known.set(design, pending);
  const result = await pending;
  if (!result.ok) known.delete(design);
  return result;
}
