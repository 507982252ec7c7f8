import type { Behaviour, Source } from '../../model/behaviour.ts';
import { InputError } from '../../model/errors.ts';
import type { Reading } from '../../model/settings.ts';
import { Builder, FALSE, TRUE } from '../builder.ts';
import { Flow } from '../flow.ts';
import { Scope } from '../scope.ts';
import { chooseTop } from '../top.ts';
import type { DesignUnit, Process, Statement } from './ast.ts';
import type { Context, Entity } from './context.ts';
import { declare } from './declarations.ts';
import { parseVhdl } from './parser.ts';
import { execute } from './statements.ts';
import { BOOLEAN, asScalar, bitsFor, standardTypes } from './types.ts';
import { load } from './values.ts';

const INTEGER_WIDTH = 32;
const KNOWN_PACKAGES = ['standard', 'std_logic_1164', 'numeric_std', 'numeric_bit'];

/** One run of the behaviour is one pass through the entity's process. */
export function readVhdl(source: Source, reading: Reading): Behaviour {
  const units = parseVhdl(source);
  checkPackages(units);
  const entities = units
    .filter((unit) => unit.kind === 'entity')
    .map((entity) => ({
      ...entity,
      name: entity.name.text,
      key: entity.name.key,
      span: entity.name.span,
    }));
  const entity = chooseTop(reading.top, {
    noun: 'entity',
    file: source.name,
    all: entities,
    likely: entities.filter(({ ports }) => ports.length > 0),
    matches: ({ key }, wanted) => key === wanted.toLowerCase(),
  });
  const architecture = units
    .filter((unit) => unit.kind === 'architecture')
    .findLast((unit) => unit.entity.key === entity.key);
  if (!architecture)
    throw new InputError(
      `${entity.name} has no architecture; write one with a process`,
      entity.span,
    );
  const [process, another] = architecture.processes;
  if (!process)
    throw new InputError(
      'this architecture is empty; write a process in it',
      architecture.entity.span,
    );
  if (another)
    throw new InputError(
      'only one process is supported; merge this one into the first',
      another.span,
    );

  const width = reading.width ?? INTEGER_WIDTH;
  const builder = new Builder();
  const standard = new Scope<Entity>();
  for (const [name, type] of standardTypes(width))
    standard.declare(name, { kind: 'type', type }, entity.span);
  for (const [name, wiring] of Object.entries({ true: TRUE, false: FALSE })) {
    standard.declare(name, { kind: 'value', value: { type: BOOLEAN, wiring } }, entity.span);
  }
  const outer: Context = {
    builder,
    flow: new Flow(builder),
    scope: new Scope(standard),
    // A narrow --width sizes variables and ports; expressions keep a simulator's headroom.
    integerBits: { width: Math.max(width, INTEGER_WIDTH), signed: true },
    loops: [],
  };
  const generics = entity.generics.map((generic) => ({ ...generic, role: 'constant' }));
  for (const declaration of [...generics, ...entity.ports, ...architecture.declarations])
    declare(declaration, outer);
  const inner = { ...outer, scope: new Scope(outer.scope) };
  for (const declaration of process.declarations) declare(declaration, inner);
  execute(withoutWait(process), inner);

  const outputs = entity.ports.filter(({ role }) => role === 'out').flatMap(({ names }) => names);
  if (outputs.length === 0)
    throw new InputError(`${entity.name} has no output; declare an out port`, entity.span);
  for (const { key, text, span } of outputs) {
    const port = outer.scope.find(key);
    if (port?.kind !== 'output') continue;
    const { type, wiring } = asScalar(load(port.place, outer, span), span);
    builder.output(text, bitsFor(type, span), wiring);
  }
  outer.flow.finish();
  return builder.finish(entity.name);
}

/** Other packages give the same names other meanings, so they cannot be passed over. */
function checkPackages(units: readonly DesignUnit[]): void {
  for (const unit of units) {
    const name = unit.kind === 'use' ? unit.path.at(1) : undefined;
    if (!name || KNOWN_PACKAGES.includes(name.key)) continue;
    throw new InputError(
      `the package ${name.text} is not supported; use ieee.numeric_std`,
      name.span,
    );
  }
}

/** A wait at either end only stands in for a sensitivity list. */
function withoutWait({ body }: Process): readonly Statement[] {
  if (body.at(-1)?.kind === 'wait') return body.slice(0, -1);
  return body.at(0)?.kind === 'wait' ? body.slice(1) : body;
}
