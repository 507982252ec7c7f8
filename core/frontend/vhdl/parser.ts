import {
  EOF,
  type IOrAlt,
  type IParserErrorMessageProvider,
  type IRecognitionException,
  type IToken,
  type TokenType,
  tokenLabel,
} from 'chevrotain';
import type { Source } from '../../model/behaviour/behaviour.ts';
import { pushAll, unique } from '../../model/util/collections.ts';
import { InputError, type Warning, catching, endOf } from '../../model/util/errors.ts';
import type {
  Alternative,
  Concurrent,
  Declaration,
  DesignUnit,
  Generate,
  Process,
  Statement,
} from './ast.ts';
import { DeclarationParser } from './declaration-parser.ts';
import { Name, VOCABULARY, spanOf, token, tokenise } from './lexer.ts';
import { withShortChains } from './nesting.ts';
import { refused } from './refusals.ts';
import { withoutSelfAssignments } from './syntax-tree.ts';

function instead(wanted: string, found: IToken): string {
  return `syntax error: write ${wanted} ${found.tokenType === EOF ? 'at the end' : `before '${found.image}'`}`;
}

function oneOf(paths: readonly TokenType[][]): string {
  return unique(paths.map(([first]) => tokenLabel(first))).join(' or ');
}

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => instead(tokenLabel(expected), actual),
  buildNotAllInputParsedMessage: ({ firstRedundant }) =>
    instead("'entity', 'architecture' or 'package'", firstRedundant),
  buildNoViableAltMessage: ({ customUserDescription, expectedPathsPerAlt, actual }) =>
    instead(customUserDescription ?? oneOf(expectedPathsPerAlt.flat()), actual[0]),
  buildEarlyExitMessage: ({ customUserDescription, expectedIterationPaths, actual }) =>
    instead(customUserDescription ?? oneOf(expectedIterationPaths), actual[0]),
};

/** A unit begins with its context clauses. Within one, these words follow a semicolon only for a local package. */
function splitUnits(tokens: readonly IToken[]): IToken[][] {
  const isAny = (one: IToken | undefined, ...words: string[]): boolean =>
    words.some((word) => one?.tokenType === token(word));
  const statements = [...tokens.keys()].filter(
    (index) => index === 0 || isAny(tokens[index - 1], ';'),
  );
  const starts = statements.flatMap((index, position) => {
    if (!isAny(tokens[index], 'entity', 'architecture', 'package', 'configuration')) return [];
    let first = position;
    while (first > 0 && isAny(tokens[statements[first - 1]], 'library', 'use')) first--;
    return [statements[first]];
  });
  return unique([0, ...starts]).map((start, unit, all) => tokens.slice(start, all.at(unit + 1)));
}

function refusalOf(
  { token: found, message }: IRecognitionException,
  tokens: readonly IToken[],
  { name }: Source,
): InputError {
  const end = endOf(spanOf(name, tokens[tokens.length - 1]));
  return new InputError(message, found.tokenType === EOF ? end : spanOf(name, found));
}

class VhdlParser extends DeclarationParser {
  constructor() {
    super(VOCABULARY, { maxLookahead: 1, skipValidations: true, errorMessageProvider: MESSAGES });
    this.performSelfAnalysis();
  }

  /** An error in an architecture, such as a testbench's, counts only if that is the one to be synthesised. */
  parse(source: Source): DesignUnit[] {
    const { tokens, pragmas } = tokenise(source);
    this.file = source.name;
    const attempt = (own: IToken[]): DesignUnit[] | InputError => {
      [this.input, this.pragmas] = [own, new Map(pragmas)];
      const units = catching(
        InputError,
        () => this.designFile(),
        (error) => error,
      );
      return units instanceof InputError || this.errors.length === 0
        ? units
        : refusalOf(this.errors[0], own, source);
    };
    const whole = attempt(tokens);
    if (Array.isArray(whole)) return whole;
    return splitUnits(tokens).flatMap((own): DesignUnit[] => {
      const refusal = attempt(own);
      if (Array.isArray(refusal)) return refusal;
      const start = own.findIndex(({ tokenType }) => tokenType === token('architecture'));
      const entity = start < 0 ? undefined : own.at(start + 3);
      if (entity?.tokenType !== Name) throw refusal;
      const name = { ...this.named(entity), key: entity.image.toLowerCase() };
      return [{ kind: 'architecture', name, declarations: [], processes: [], refusal }];
    });
  }

  /** About the pragmas since a token that no loop or wait has taken. */
  private strayPragmas({ startOffset }: IToken): Warning[] {
    return [...this.pragmas.values()]
      .flat()
      .filter(({ offset }) => offset > startOffset && offset < this.LA(0).startOffset)
      .map(({ text, span, directives }) => ({
        span,
        message:
          Object.keys(directives).length > 0
            ? `the pragma '${text}' has no effect here; put it before its ${directives.cycles ? 'wait' : 'loop'}`
            : `the pragma '${text}' is not known, and has no effect`,
      }));
  }

  private readonly designFile = this.RULE('designFile', (): DesignUnit[] => {
    const units: DesignUnit[] = [];
    let uses: Declaration[] = [];
    const unit = (rule: typeof this.entity): IOrAlt<void> => ({
      ALT: () => {
        const first = this.LA(1);
        const own = this.SUBRULE(rule);
        this.ACTION(() => {
          const declarations = [...uses, ...own.declarations];
          units.push({ ...own, declarations, warnings: this.strayPragmas(first) });
          uses = [];
        });
      },
    });
    const clause = (): void => {
      const more = this.SUBRULE(this.contextItem);
      this.ACTION(() => pushAll(uses, more));
    };
    this.MANY({
      GATE: () => this.LA(1).tokenType !== Name || this.sees('context'),
      DEF: () =>
        this.OR<IOrAlt<unknown>[]>([
          { ...unit(this.context), GATE: () => this.sees('is', 3) },
          { ALT: clause },
          ...[this.entity, this.architecture, this.package, this.configuration].map(unit),
        ]),
    });
    return units;
  });

  /** All libraries are one here, so their clauses give nothing. */
  private readonly contextItem = this.RULE('contextItem', (): Declaration[] =>
    this.OR<IOrAlt<Declaration[]>[]>([
      { ALT: () => this.take('library') && this.SUBRULE(this.identifiers) && this.take(';') && [] },
      { ALT: () => this.SUBRULE(this.useClause) },
      {
        GATE: () => this.sees('context'),
        ALT: () => {
          const uses = this.CONSUME(Name) && this.SUBRULE(this.usedNames);
          return this.ACTION(() => uses.map((use) => ({ ...use, isContext: true })));
        },
      },
    ]),
  );

  private readonly context = this.RULE('context', (): DesignUnit => {
    const name = this.CONSUME(Name) && this.SUBRULE(this.identifier);
    this.take('is');
    const declarations = this.repeated(0, () => this.SUBRULE(this.contextItem)).flat();
    this.take('end');
    this.skipPast(';');
    return { kind: 'context', name, declarations };
  });

  /** The top is an entity, on which no configuration has a say. */
  private readonly configuration = this.RULE('configuration', (): DesignUnit => {
    const name = this.take('configuration') && this.SUBRULE(this.identifier);
    do this.skipTo('end');
    while (this.sees('for', 2) && this.accept('end'));
    this.ending('configuration', 'optional');
    return { kind: 'configuration', name, declarations: [] };
  });

  private readonly entity = this.RULE('entity', (): DesignUnit => {
    const name = this.take('entity') && this.SUBRULE(this.identifier);
    this.take('is');
    const generics = this.interfaceClause('generic', 1);
    const listed = this.interfaceClause('port', 2);
    const declarations = this.SUBRULE(this.declarations);
    // The statements of an entity may only watch its ports.
    if (this.accept('begin')) this.SUBRULE(this.concurrents);
    this.ending('entity', 'optional');
    const ports = this.ACTION(() => listed.filter((one) => one.kind === 'object'));
    return { kind: 'entity', name, generics, ports, declarations };
  });

  private readonly architecture = this.RULE('architecture', (): DesignUnit => {
    this.take('architecture');
    const { key: label } = this.SUBRULE(this.identifier);
    const name = this.take('of') && this.SUBRULE2(this.identifier);
    const declarations = this.take('is') && this.SUBRULE(this.declarations);
    const processes = this.take('begin') && this.SUBRULE(this.concurrents);
    this.ending('architecture', 'optional');
    return { kind: 'architecture', name, label, declarations, processes };
  });

  private readonly concurrents = this.RULE('concurrents', (): Concurrent[] =>
    this.repeated(0, () => this.SUBRULE(this.concurrent)),
  );

  private readonly concurrent = this.RULE('concurrent', (): Concurrent => {
    const alone = (statement: Statement): Concurrent => {
      if (statement.kind === 'refused') return statement;
      const body = [this.ACTION(() => withoutSelfAssignments(statement))];
      return { span: statement.span, sensitivity: 'all', declarations: [], body };
    };
    const label = this.optionalLabel()?.text;
    const first = this.LA(1);
    if (this.accept('entity component configuration'))
      return this.skipPast(';') && refused('component', spanOf(this.file, first));
    const isPostponed = this.OPTION(() => this.take('postponed')) && !this.sees('assert');
    const kinds = [
      () => ({ ...this.SUBRULE(this.process), label }),
      () => ({ ...this.SUBRULE(this.generate), label }),
      () => ({ ...this.SUBRULE(this.block), label }),
      () => alone(this.SUBRULE(this.assignmentOrCall)),
      () => alone(this.SUBRULE(this.selectedAssignment)),
      () => alone(this.SUBRULE(this.noEffect)),
    ];
    const statement: Concurrent = this.either(0, kinds, 'a process or an assignment');
    return isPostponed ? refused('postponed', spanOf(this.file, first)) : statement;
  });

  private readonly block = this.RULE('block', (): Concurrent => {
    const span = this.since(this.take('block'));
    const guard = this.OPTION(() => this.SUBRULE(this.bracketed));
    this.accept('is');
    const hasHeader = this.sees('generic port');
    while (this.sees('generic port')) this.skipPast(';');
    const declarations = this.SUBRULE(this.declarations);
    const body = this.take('begin') && this.SUBRULE(this.concurrents);
    this.ending('block');
    if (guard || hasHeader) return refused(guard ? 'guarded' : 'header', span);
    return { span, alternatives: [{ declarations, body }] };
  });

  private readonly generate = this.RULE('generate', (): Generate => {
    const first = this.LA(1);
    const labelled = (): void => {
      if (this.sees(':', 2)) this.CONSUME(Name);
      this.accept(':');
    };
    const generated = (): Alternative => this.take('generate') && this.SUBRULE(this.alternative);
    const counted = (): Generate => {
      const counter = this.take('for') && this.SUBRULE(this.identifier);
      const control = this.take('in') && this.SUBRULE(this.rangeOrExpression);
      return { span: this.since(first), counter, control, alternatives: [generated()] };
    };
    const conditional = (): Generate => {
      const span = this.since(this.take('if'));
      const alternatives: Alternative[] = [];
      do {
        labelled();
        alternatives.push({ test: this.SUBRULE(this.expression), ...generated() });
      } while (this.accept('elsif'));
      if (this.accept('else')) {
        labelled();
        alternatives.push(generated());
      }
      return { span, alternatives };
    };
    const selected = (): Generate => {
      const span = this.since(this.take('case'));
      const control = this.SUBRULE2(this.expression);
      this.take('generate');
      const alternatives = this.repeated(0, () => {
        this.take('when');
        labelled();
        const choices = this.SUBRULE(this.choices);
        return { choices, ...(this.take('=>') && this.SUBRULE2(this.alternative)) };
      });
      return { span, control, alternatives };
    };
    const generate = this.either(0, [counted, conditional, selected]);
    this.ending('generate');
    return generate;
  });

  private readonly alternative = this.RULE('alternative', (): Alternative => {
    const declarations = this.SUBRULE(this.declarations);
    this.accept('begin');
    const body = this.SUBRULE(this.concurrents);
    if (!this.sees('generate', 2) && this.accept('end')) {
      if (!this.sees(';')) this.CONSUME(Name);
      this.take(';');
    }
    return { declarations, body };
  });

  private readonly process = this.RULE('process', (): Process => {
    const span = this.since(this.take('process'));
    const sensitivity = this.OPTION(() => {
      this.take('(');
      const listed = this.either<Process['sensitivity']>(0, [
        () => this.take('all') && 'all',
        () => this.separated(',', () => this.SUBRULE(this.name)),
      ]);
      return this.take(')') && listed;
    });
    this.OPTION2(() => this.take('is'));
    const declarations = this.SUBRULE(this.declarations);
    const body = this.take('begin') && this.SUBRULE(this.statements);
    this.ending('process');
    return { span, sensitivity: sensitivity ?? [], declarations, body };
  });
}

let parser: VhdlParser | undefined;

export function parseVhdl(source: Source): DesignUnit[] {
  return withShortChains((parser ??= new VhdlParser()).parse(source));
}
