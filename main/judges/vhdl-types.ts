// The little of VHDL's types that a testbench needs. It is taken from the text, so that a misreading of ours is not repeated here.

export type Shape =
  | { readonly kind: 'logic' | 'boolean' }
  /** An integer or an enumeration. `left` is its first value. */
  | {
      readonly kind: 'discrete';
      readonly mark: string;
      readonly indication: string;
      readonly left: string;
    }
  | { readonly kind: 'array'; readonly element: Shape | undefined }
  | { readonly kind: 'record'; readonly fields: readonly Field[] };

interface Field {
  readonly name: string;
  readonly shape: Shape | undefined;
}

/** One name of a list of ports, generics or fields. */
export interface Declared {
  readonly name: string;
  readonly mode: string;
  readonly type: string;
  readonly initial: string | undefined;
  /** Where its declaration ends in the list. */
  readonly end: number;
}

const DEEPEST_TYPE = 64;
const VECTOR = /^((std_u?logic|bit)_vector|(u_|unresolved_)?(un)?signed)$/;

/** Where the bracket that opens at `start` closes. */
export function closingOf(text: string, start: number): number {
  for (let [at, depth] = [start, 0]; at < text.length; at++) {
    if (text[at] === '(') depth++;
    if (text[at] === ')' && --depth === 0) return at;
  }
  return text.length;
}

export function declaredIn(list: string): Declared[] {
  return [...list.matchAll(/[^;]+/g)].flatMap(({ 0: declaration, index }) => {
    const [, names, mode = 'in', type, initial] =
      /^\s*(?:(?:signal|constant)\s)?([^:]*):\s*(?:(in|out|inout|buffer)\s)?([^]*?)(?::=([^]*))?$/i.exec(
        declaration,
      ) ?? [];
    return (names?.split(',') ?? []).map((name) => ({
      name: name.trim(),
      mode: mode.toLowerCase(),
      type: type.trim(),
      initial,
      end: index + declaration.length,
    }));
  });
}

/** What a subtype indication comes to, by the declarations in `text`. */
export function shapeOf(indication: string, text: string, depth = 0): Shape | undefined {
  const [, written] = /^\s*([\w.]+)/.exec(indication) ?? [];
  if (written === undefined || depth > DEEPEST_TYPE) return undefined;
  const mark = written.replace(/.*\./, '').toLowerCase();
  const [, left = `${written}'left`] =
    /^[^(]*?\brange\s+([^]*?)\s+(?:down)?to\b/i.exec(indication) ?? [];
  const discrete: Shape = { kind: 'discrete', mark: written, indication, left };
  const [, keyword, fields, definition = ''] =
    new RegExp(
      `\\b(subtype|type)\\s+${mark}\\s+is\\s*(?:record\\b([^]*?)\\bend\\s+record|([^;]*))`,
      'i',
    ).exec(text) ?? [];
  if (keyword === undefined) {
    if (/^(std_u?logic|bit)$/.test(mark)) return { kind: 'logic' };
    if (mark === 'boolean') return { kind: 'boolean' };
    if (VECTOR.test(mark)) return { kind: 'array', element: { kind: 'logic' } };
    return /^(integer|natural|positive|character)$/.test(mark) ? discrete : undefined;
  }
  const inner = (type: string): Shape | undefined => shapeOf(type, text, depth + 1);
  if (fields !== undefined)
    return {
      kind: 'record',
      fields: declaredIn(fields).map(({ name, type }) => ({ name, shape: inner(type) })),
    };
  if (keyword.toLowerCase() === 'subtype') {
    const base = inner(definition);
    return base?.kind === 'discrete' ? discrete : base;
  }
  const [, indices, element] = /^array\s*\(([^]*)\)\s*of\s([^]*)/i.exec(definition) ?? [];
  if (element === undefined) return /^(\(|range\b)/i.test(definition) ? discrete : undefined;
  return indices.includes(',') ? undefined : { kind: 'array', element: inner(element) };
}

/** The value that has 0 wherever a simulator would start with 'U'. */
export function zeroOf(shape: Shape | undefined): string | undefined {
  switch (shape?.kind) {
    case undefined:
      return undefined;
    case 'logic':
      return "'0'";
    case 'boolean':
      return 'false';
    case 'discrete':
      return shape.left;
    case 'array': {
      const element = zeroOf(shape.element);
      return element && `(others => ${element})`;
    }
    case 'record': {
      const zeros = shape.fields.map((field) => zeroOf(field.shape));
      if (zeros.includes(undefined)) return undefined;
      return `(${shape.fields.map(({ name }, index) => `${name} => ${zeros[index]}`).join(', ')})`;
    }
  }
}

/** A scalar or a vector within a port. */
export interface Leaf {
  readonly path: string;
  readonly shape: Shape;
}

/** Follows the rest of a port's name, such as `_2_valid`, into an object. */
export function leafOf(path: string, shape: Shape | undefined, rest: string): Leaf | undefined {
  if (!shape) return undefined;
  if (rest === '') return shape.kind === 'record' ? undefined : { path, shape };
  if (shape.kind === 'array') {
    const [, index, further] = /^_(-?\d+)(.*)/.exec(rest) ?? [];
    return index === undefined ? undefined : leafOf(`${path}(${index})`, shape.element, further);
  }
  if (shape.kind !== 'record') return undefined;
  return shape.fields
    .filter(({ name }) => rest.toLowerCase().startsWith(`_${name.toLowerCase()}`))
    .map((field) => leafOf(`${path}.${field.name}`, field.shape, rest.slice(field.name.length + 1)))
    .find(Boolean);
}
