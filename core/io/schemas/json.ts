import {
  type JSONVisitor,
  type Node,
  findNodeAtLocation,
  parseTree,
  printParseErrorCode,
  visit,
} from 'jsonc-parser';
import * as z from 'zod';
import type { Source } from '../../model/behaviour/behaviour.ts';
import { type Range, describeRange, isInRange } from '../../model/settings/settings.ts';
import { InputError, spanAt } from '../../model/util/errors.ts';

const DEEPEST = 64;
const LENIENT = { allowTrailingComma: true };

export function within(range: Range): z.ZodNumber {
  return z.number().refine((value) => isInRange(value, range), `write ${describeRange(range)}`);
}

/** Data from a caller, or else an error that names the field at fault. */
export function checked<T>(schema: z.ZodType<T>, data: unknown, what = 'it'): T {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${String(path.at(-1) ?? what)}: ${message}`);
}

/** In one scan, which stops at the first fault. The library's own `parse` cannot limit the depth. */
function valueIn({ name: file, text }: Source): unknown {
  const root: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [root];
  let key = '';
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (value: (typeof open)[number], offset: number): void => {
    add(value);
    if (open.push(value) > DEEPEST + 1)
      throw new InputError(`this nests more than ${DEEPEST} deep`, spanAt(file, text, offset));
  };
  const end = (): void => void open.pop();
  const visitor: JSONVisitor = {
    // Without a prototype, `__proto__` is a key like any other.
    onObjectBegin: (offset) => begin(Object.create(null) as Record<string, unknown>, offset),
    onArrayBegin: (offset) => begin([], offset),
    onObjectProperty: (name) => void (key = name),
    onLiteralValue: add,
    onObjectEnd: end,
    onArrayEnd: end,
    onError: (error, offset, length) => {
      const words = printParseErrorCode(error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase();
      throw new InputError(`syntax error: ${words}`, spanAt(file, text, offset, length));
    },
  };
  visit(text, visitor, LENIENT);
  return root[0];
}

/** Reads JSON, with comments and trailing commas allowed. An error points at the field at fault. */
export function parseJson<T>(source: Source, schema: z.ZodType<T>, what: string): T {
  const { name: file, text } = source;
  const parsed = schema.safeParse(valueIn(source));
  if (parsed.success) return parsed.data;
  // A misspelt field is both unknown and missing, and the unknown one says more.
  const issue =
    parsed.error.issues.find(({ code }) => code === 'unrecognized_keys') ?? parsed.error.issues[0];
  const path = issue.path.filter((key) => typeof key !== 'symbol');
  const tree = parseTree(text, [], LENIENT) as Node;
  const exact = findNodeAtLocation(
    tree,
    issue.code === 'unrecognized_keys' ? [...path, issue.keys[0]] : path,
  );
  const node = exact ?? findNodeAtLocation(tree, path.slice(0, -1)) ?? tree;
  const message = exact ? issue.message : 'this field is missing; add it';
  throw new InputError(
    `${z.core.toDotPath(path) || what}: ${message}`,
    spanAt(file, text, node.offset, node.length),
  );
}
