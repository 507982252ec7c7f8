import type { Behaviour, Clocking, Source } from '../../model/behaviour.ts';
import { InputError } from '../../model/errors.ts';
import { Names } from '../../model/names.ts';
import { settingFixes } from '../../model/setting-values.ts';
import { FALSE, TRUE } from '../builder.ts';
import { Elaboration, type Intent } from '../elaboration.ts';
import { Scope } from '../scope.ts';
import { chooseTop } from '../top.ts';
import type { DesignUnit, Expression, Identifier, ObjectDeclaration } from './ast.ts';
import { Clock, ClockFound } from './clock.ts';
import {
  type Context,
  type Entity,
  type Reference,
  type Unit,
  constantEntity,
  entityOf,
} from './context.ts';
import { type Allocator, declareAll, firstValue } from './declarations.ts';
import { evaluate } from './expressions.ts';
import { instancesOf } from './generates.ts';
import { Markers } from './markers.ts';
import { parseVhdl } from './parser.ts';
import { Processes } from './processes.ts';
import { type Finding, Rams } from './rams.ts';
import { callSubprogram } from './subprograms.ts';
import { nodesIn } from './syntax-tree.ts';
import { BOOLEAN, bitsFor, standardTypes } from './types.ts';
import { assemble, scalarsOf } from './values.ts';
import type { Itinerary } from './waiter.ts';

const INTEGER_WIDTH = 32;

type UnitOf<Kind extends DesignUnit['kind']> = DesignUnit & { readonly kind: Kind };

/** One run of the behaviour is one pass through the entity's processes, or one cycle if they have a clock. */
export function readVhdl(source: Source, intent: Intent): Behaviour {
  const own = parseVhdl(source);
  const entities = own
    .filter((unit) => unit.kind === 'entity')
    .map((unit) => ({ unit, name: unit.name.text, span: unit.name.span }));
  const { unit: entity } = chooseTop(intent.top, {
    noun: 'entity',
    file: source.name,
    all: entities,
    likely: entities.filter(({ unit }) => unit.ports.length > 0),
    matches: ({ unit }, wanted) => unit.name.key === wanted.toLowerCase(),
  });
  const { key, text, span } = entity.name;
  const architecture = own
    .filter((unit) => unit.kind === 'architecture')
    .findLast(({ name }) => name.key === key);
  if (!architecture)
    throw new InputError(`${text} has no architecture; write one with a process`, span);
  if (architecture.refusal) throw architecture.refusal;
  if (architecture.processes.length === 0)
    throw new InputError(
      'this architecture is empty; write a process in it',
      architecture.name.span,
    );
  const packages = [...own, ...(source.includes ?? []).flatMap(parseVhdl)].filter(
    (unit) => unit.kind === 'package',
  );
  const ports = entity.ports.flatMap(({ names }) => names.map((name) => name.text));
  const labels = [...nodesIn([architecture, packages])].flatMap((node) =>
    'tag' in node ? [(node.tag as Identifier).key] : [],
  );
  const readWith = (clocking?: Clocking): Behaviour => {
    const itineraries = new Map<string, Itinerary>();
    const findings = new Map<string, Finding>();
    const spacings = clocking ? (intent.timing ?? []) : [];
    try {
      return Elaboration.of({ ...intent, clocking }, (elaboration) => {
        const clock = new Clock(clocking, ports, architecture);
        const markers = new Markers(elaboration.flow, spacings, labels);
        describeEntity(
          { ...entity, generics: genericsOf(entity, intent) },
          architecture,
          surroundings({ elaboration, clock, markers }, packages, intent.width ?? INTEGER_WIDTH),
          new Processes(itineraries, new Rams(elaboration, clock, findings)),
        );
        return text;
      });
    } catch (error) {
      if (error instanceof ClockFound) return readWith(error.clocking);
      throw error;
    }
  };
  return readWith();
}

/** The generics as constants, with the values that are given, or else their defaults. A boolean is given as 0 or 1. */
function genericsOf(entity: UnitOf<'entity'>, { defines = {} }: Intent): ObjectDeclaration[] {
  const given = new Map(
    Object.entries(defines).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const generics = entity.generics.flatMap((generic) =>
    generic.names.map((name) => ({ generic, name })),
  );
  const stray = Object.keys(defines).find((key) =>
    generics.every(({ name }) => name.key !== key.toLowerCase()),
  );
  if (stray !== undefined) {
    const others = Object.entries(defines).filter(([key]) => key !== stray);
    throw new InputError(
      `${entity.name.text} has no generic '${stray}'; leave it out of --define`,
      entity.name.span,
      settingFixes({ defines: others.length > 0 ? Object.fromEntries(others) : null }),
    );
  }
  return generics.map(({ generic, name }) => {
    const [value, { span }, { mark }] = [given.get(name.key), name, generic.subtype];
    const truth = value ? 'true' : 'false';
    const written: Expression =
      mark.kind === 'name' && mark.name.key === 'boolean'
        ? { kind: 'name', name: { key: truth, text: truth, span }, span }
        : { kind: 'integer', value: BigInt(value ?? 0), span };
    const initial = value === undefined ? generic.initial : written;
    if (!initial)
      throw new InputError(
        `'${name.text}' has no default; give it a value with --define ${name.text}=8, for example`,
        span,
        settingFixes({ defines: { ...defines, [name.text]: 8 } }),
      );
    return { ...generic, role: 'constant', names: [name], initial };
  });
}

/** A context that has the standard names, and can find the packages. */
function surroundings(
  given: Pick<Unit, 'elaboration' | 'clock' | 'markers'>,
  packages: readonly UnitOf<'package'>[],
  width: number,
): Context {
  const standard = new Scope<Entity>();
  for (const [name, type] of standardTypes(width)) standard.set(name, { kind: 'type', type });
  for (const [name, wiring] of Object.entries({ true: TRUE, false: FALSE }))
    standard.set(name, constantEntity({ type: BOOLEAN, wiring }));
  const fresh = (): Context => ({
    unit,
    scope: new Scope(standard),
    dialect: {},
    loops: [],
    calling: [],
  });
  const scopes = new Map<string, Scope<Entity>>();
  const refuse: Allocator = (role, { span }) => {
    throw new InputError(
      `a package's ${role} is not supported; declare it in the architecture`,
      span,
    );
  };
  const packageNamed = ({ key }: Identifier): Scope<Entity> | undefined => {
    const parts = packages.filter(({ name }) => name.key === key);
    if (parts.length > 0 && !scopes.has(key)) {
      const context = fresh();
      scopes.set(key, context.scope);
      declareAll(
        parts.flatMap(({ declarations }) => declarations),
        context,
        refuse,
      );
    }
    return scopes.get(key);
  };
  const unit: Unit = {
    ...given,
    waiter: undefined,
    waiterFor: (wait) => {
      throw new InputError('only a process can wait; remove this', wait);
    },
    // A narrow --width sizes variables and ports; expressions keep a simulator's headroom.
    integerBits: { width: Math.max(width, INTEGER_WIDTH), signed: true },
    evaluate,
    call: callSubprogram,
    packageNamed,
  };
  return fresh();
}

function describeEntity(
  entity: UnitOf<'entity'>,
  architecture: UnitOf<'architecture'>,
  context: Context,
  processes: Processes,
): void {
  const {
    clock,
    markers,
    elaboration: { builder },
  } = context.unit;
  const signal: Allocator = (role, name, first) =>
    role === 'shared variable'
      ? processes.sharedVariable(name, first, context)
      : processes.signal(name, first, context);
  const ports = entity.ports.flatMap((declaration) =>
    declaration.names.map((name) => ({ name, declaration })),
  );
  const taken = new Names(ports.map(({ name }) => name.text));
  // An array or a record is a port for each of its scalars.
  const portName = (whole: string, own: string): string => (own === whole ? own : taken.claim(own));

  declareAll(
    entity.declarations.filter(({ kind }) => kind === 'use'),
    context,
    signal,
  );
  declareAll(entity.generics, context, signal);
  for (const { name, declaration } of ports) {
    const { key, text, span } = name;
    const first = firstValue(declaration, context);
    if (declaration.mode === 'inout')
      throw new InputError(
        'inout ports are not supported; write one in port and one out port',
        span,
      );
    const input = (): Entity => {
      const { type } = first;
      const value = clock.is(text)
        ? undefined
        : assemble(type, text, span, (own, path) =>
            builder.input(portName(text, path), bitsFor(own, span)),
          );
      const refer = (_: unknown, at = span): Reference => ({
        type,
        read: () => value ?? { type, wiring: clock.level(at) },
        ...(type.kind === 'logic' && { port: text }),
      });
      return { kind: 'constant', isInput: true, refer };
    };
    context.scope.declare(
      key,
      declaration.mode === 'in' ? input() : signal('signal', name, first),
      span,
    );
  }
  declareAll(
    [...entity.declarations.filter(({ kind }) => kind !== 'use'), ...architecture.declarations],
    context,
    signal,
  );
  processes.begin(instancesOf(architecture.processes, context, signal), context);

  const outputs = ports.filter(({ declaration }) => declaration.mode !== 'in');
  if (outputs.length === 0)
    throw new InputError(
      `${entity.name.text} has no output; declare an out port`,
      entity.name.span,
    );
  for (const { name } of outputs) {
    const port = entityOf(name, context);
    if (port.kind !== 'signal') continue;
    const value = port.refer('read').read();
    const wirings = scalarsOf(value)
      .map(({ wiring }) => wiring)
      .reverse();
    assemble(value.type, name.text, name.span, (type, own) => {
      builder.output(portName(name.text, own), bitsFor(type, name.span), wirings.pop() ?? FALSE);
      return FALSE;
    });
  }
  if (!clock.clocking) return;
  processes.edge(context);
  markers.finish();
  processes.probe(context);
}
