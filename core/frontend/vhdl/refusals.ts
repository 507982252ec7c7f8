import type { Span } from '../../model/util/errors.ts';
import type { Refused } from './ast.ts';

/** Why legal VHDL cannot be synthesised here, and what to write. */
export const REASONS = {
  access: 'dynamic memory (an access type) is not supported; declare an array of constant length',
  component:
    'components are not supported; write the behaviour in processes, functions and procedures',
  external: 'external names are not supported; pass the value through a port',
  file: 'files and text cannot be synthesised; pass the data through ports',
  fixed: "fixed_pkg's fixed point is not supported; use signed or unsigned, and scale it",
  force: 'force and release are for simulators; assign the signal in one process',
  generic: 'generic types, subprograms and packages are not supported; write the one that is meant',
  guarded: 'guarded blocks and signals are not supported; test the condition in a process',
  header: "a block's own generics and ports are not supported; use the signals around it",
  image: 'the text of a value cannot be synthesised; use it only in a report',
  localPackage: 'a package inside another unit is not supported; move it before that unit',
  postponed: 'postponed statements are for simulators; remove the word',
  protected: 'protected types are not supported; declare variables in the process that uses them',
  real: 'floating point (real) is not supported; use scaled integers',
  resolution:
    'resolution functions are not supported; give the signal one driver, and a plain subtype',
  simulator: 'this controls or asks the simulator; put it between translate_off and translate_on',
  waveform: 'a waveform of several values needs time; assign one value in each cycle of a clock',
} as const;

export type Reason = keyof typeof REASONS;

export function refused(reason: Reason, span: Span): Refused {
  return { kind: 'refused', reason: REASONS[reason], span };
}
