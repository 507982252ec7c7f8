import { pushAll } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { respelled, sortSpecifiers, words } from './keywords.ts';
import { type Attribute, type Preprocessed, type Syntax, enclosing, parts } from './syntax.ts';
import { type Token, closingOf } from './tokens.ts';

/** They guide warnings, the optimiser or the linker, and change nothing that a run computes. */
const HARMLESS = words(`access alloc_align alloc_size always_inline artificial assume_aligned cdecl
  cold common const deprecated designated_init dllexport dllimport error externally_visible fallthrough
  fastcall flatten format format_arg gcc_struct gnu_inline hot leaf likely malloc may_alias maybe_unused
  ms_abi no_icf no_instrument_function no_profile_instrument_function no_reorder no_sanitize
  no_sanitize_address no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_protector noclone
  nocommon nodiscard noinline noipa nonnull nonstring noplt noreturn _Noreturn nothrow optimize pure regparm
  reproducible retain returns_nonnull section sentinel simd stack_protect stdcall sysv_abi target
  target_clones tls_model unavailable unlikely unsequenced unused used visibility warn_if_not_aligned
  warn_unused_result warning weak`);
const IMPLEMENTED = words('packed aligned mode');
/** These act even where nothing names what they stand on. */
const ALWAYS_ACTIVE = words('constructor destructor');

export interface LiftedAttribute extends Pick<Attribute, 'name' | 'span'> {
  /** The number of the token that follows it. */
  readonly before: number;
  readonly argument: readonly Token[];
}

export function plainName(name: string): string {
  return name.replace(/^__(.+)__$/, '$1');
}

export function isKnownAttribute(name: string): boolean {
  return HARMLESS.has(plainName(name)) || IMPLEMENTED.has(plainName(name));
}

export function refusedAttribute({ name, span }: Omit<Attribute, 'argument'>): InputError {
  return new InputError(
    `the attribute ${name} is not supported, and may change what the program means; remove it`,
    span,
  );
}

/** Takes attributes out of the tokens, since the grammar knows only some of the places where gcc allows them. */
export function liftAttributes(
  source: Preprocessed,
): Preprocessed & { attributes: LiftedAttribute[] } {
  const { tokens: written } = source;
  const tokens: Token[] = [];
  const attributes: LiftedAttribute[] = [];
  const moved = new Int32Array(written.length + 1);
  for (let at = 0; at < written.length; at++) {
    const kept = respelled(written[at], written[at + 1]);
    const { text = '', span = written[at].span } = kept.at(0) ?? {};
    const isStandard = text === '[' && written[at + 1]?.text === '[';
    const takesBrackets = /^(__attribute__|__declspec|_Alignas|_BitInt)$/.test(text);
    moved[at] = tokens.length;
    if (!isStandard && !(takesBrackets && written[at + 1]?.text === '(')) {
      pushAll(tokens, kept);
      continue;
    }
    const end = closingOf(written, isStandard ? at : at + 1);
    const inside = written.slice(at + 2, isStandard ? end - 1 : end);
    const before = tokens.length;
    if (text === '_BitInt') pushAll(tokens, kept);
    else if (text === '_Alignas')
      attributes.push({ name: 'aligned', span, before, argument: inside });
    else
      pushAll(attributes, listed(text === '__attribute__' ? inside.slice(1, -1) : inside, before));
    moved.fill(before, at, end + 1);
    at = end;
  }
  moved[written.length] = tokens.length;
  sortSpecifiers(tokens);
  const pragmas = source.pragmas.map((pragma) => ({ ...pragma, before: moved[pragma.before] }));
  return { ...source, tokens, pragmas, attributes };
}

function listed(tokens: readonly Token[], before: number): LiftedAttribute[] {
  const found: LiftedAttribute[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const { text, span } = tokens[at];
    if (text === ',' || text === ':' || tokens[at + 1]?.text === ':') continue;
    const name = plainName(text);
    const end = tokens[at + 1]?.text === '(' ? closingOf(tokens, at + 1) : at;
    if (ALWAYS_ACTIVE.has(name)) throw refusedAttribute({ name, span });
    const argument = IMPLEMENTED.has(name) ? tokens.slice(at + 2, end) : [];
    if (!HARMLESS.has(name)) found.push({ name, span, before, argument });
    at = end;
  }
  return found;
}

const DECLARING = words(`declaration type_definition field_declaration parameter_declaration
  function_definition type_descriptor`);

/** The struct, enum, declarator or declaration that an attribute stands on. */
export function ownerOf(attribute: LiftedAttribute, items: readonly Syntax[]): Syntax {
  const { before } = attribute;
  const behind = enclosing(items, before - 1);
  const tagged = behind.findLast(
    ({ type, first, last, children }) =>
      /^(struct|union|enum)_specifier$/.test(type) &&
      (first === before - 1 || (last === before - 1 && children.at(-1)?.role === 'body')),
  );
  if (tagged) return tagged;
  const owner =
    behind.findLast(
      ({ type, last }) => last === before - 1 && /^(parameter_decl|type_descr)/.test(type),
    ) ??
    enclosing(items, before).findLast(
      ({ type }) => DECLARING.has(type) || type.endsWith('statement'),
    );
  if (!owner || !DECLARING.has(owner.type)) throw refusedAttribute(attribute);
  return (
    parts(owner, 'declarator').findLast(({ first }, index) => first < before + Math.sign(index)) ??
    owner
  );
}
