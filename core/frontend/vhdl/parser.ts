import {
  EOF,
  type IOrAlt,
  type IParserErrorMessageProvider,
  type IRecognitionException,
  type IToken,
  type TokenType,
  tokenLabel,
} from 'chevrotain';
import type { Source } from '../../model/behaviour.ts';
import { pushAll, unique } from '../../model/collections.ts';
import { InputError } from '../../model/errors.ts';
import type { Concurrent, Declaration, DesignUnit, Identifier, Process, Statement } from './ast.ts';
import { DeclarationParser } from './declaration-parser.ts';
import { Name, REFUSED, VOCABULARY, spanOf, token, tokenise } from './lexer.ts';
import { withShortChains } from './nesting.ts';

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

/** A unit begins with its context clauses. Within one, these words never follow a semicolon. */
function splitUnits(tokens: readonly IToken[]): IToken[][] {
  const isAny = (one: IToken | undefined, ...words: string[]): boolean =>
    words.some((word) => one?.tokenType === token(word));
  const statements = [...tokens.keys()].filter(
    (index) => index === 0 || isAny(tokens[index - 1], ';'),
  );
  const starts = statements.flatMap((index, position) => {
    if (!isAny(tokens[index], 'entity', 'architecture', 'package')) return [];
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
  if (found.tokenType === EOF) {
    const { endLine, endColumn } = spanOf(name, tokens[tokens.length - 1]);
    return new InputError(message, {
      file: name,
      line: endLine,
      column: endColumn,
      endLine,
      endColumn,
    });
  }
  // A statement that is refused may show its word only further on, as `port map` does.
  const from = tokens.indexOf(found);
  const to = tokens.findIndex(({ image }, index) => index >= from && image === ';');
  const words = tokens.slice(from, to).map(({ image }) => image.toLowerCase());
  const refused = words.find((word) => Object.hasOwn(REFUSED, word));
  return new InputError(refused ? REFUSED[refused] : message, spanOf(name, found));
}

class VhdlParser extends DeclarationParser {
  constructor() {
    super(VOCABULARY, { maxLookahead: 1, skipValidations: true, errorMessageProvider: MESSAGES });
    this.performSelfAnalysis();
  }

  /** An error in an architecture, such as a testbench's, counts only if that is the one to be synthesised. */
  parse(source: Source): DesignUnit[] {
    const { tokens, directives } = tokenise(source);
    [this.file, this.directives] = [source.name, directives];
    return splitUnits(tokens).flatMap((own): DesignUnit[] => {
      this.input = own;
      const units = this.designFile();
      if (this.errors.length === 0) return units;
      const refusal = refusalOf(this.errors[0], own, source);
      const start = own.findIndex(({ tokenType }) => tokenType === token('architecture'));
      const entity = start < 0 ? undefined : own.at(start + 3);
      if (entity?.tokenType !== Name) throw refusal;
      const name = {
        text: entity.image,
        key: entity.image.toLowerCase(),
        span: spanOf(source.name, entity),
      };
      return [{ kind: 'architecture', name, declarations: [], processes: [], refusal }];
    });
  }

  private readonly designFile = this.RULE('designFile', (): DesignUnit[] => {
    const units: DesignUnit[] = [];
    let uses: Declaration[] = [];
    const add = (unit: DesignUnit): void =>
      this.ACTION(() => {
        units.push({ ...unit, declarations: [...uses, ...unit.declarations] });
        uses = [];
      });
    this.MANY(() =>
      this.OR<IOrAlt<unknown>[]>([
        { ALT: () => this.take('library') && this.SUBRULE(this.identifiers) && this.take(';') },
        {
          ALT: () => {
            const more = this.SUBRULE(this.useClause);
            this.ACTION(() => pushAll(uses, more));
          },
        },
        { ALT: () => add(this.SUBRULE(this.entity)) },
        { ALT: () => add(this.SUBRULE(this.architecture)) },
        { ALT: () => add(this.SUBRULE(this.package)) },
      ]),
    );
    return units;
  });

  private readonly entity = this.RULE('entity', (): DesignUnit => {
    const name = this.take('entity') && this.SUBRULE(this.identifier);
    this.take('is');
    const [generics, ports] = [this.interfaceClause('generic', 1), this.interfaceClause('port', 2)];
    const declarations = this.SUBRULE(this.declarations);
    this.ending('entity', 'optional');
    return { kind: 'entity', name, generics, ports, declarations };
  });

  /** A package's body is one more unit of its name. */
  private readonly package = this.RULE('package', (): DesignUnit => {
    this.take('package');
    this.OPTION(() => this.take('body'));
    const name = this.SUBRULE(this.identifier);
    const declarations = this.take('is') && this.SUBRULE(this.declarations);
    this.take('end');
    this.OPTION1(() => this.take('package', 1) && this.OPTION2(() => this.take('body', 1)));
    this.OPTION3(() => this.SUBRULE2(this.identifier));
    this.take(';');
    return { kind: 'package', name, declarations };
  });

  private readonly architecture = this.RULE('architecture', (): DesignUnit => {
    this.take('architecture');
    this.SUBRULE(this.identifier);
    const name = this.take('of') && this.SUBRULE2(this.identifier);
    const declarations = this.take('is') && this.SUBRULE(this.declarations);
    this.take('begin');
    const processes = this.repeated(1, () => this.SUBRULE(this.concurrent));
    this.ending('architecture', 'optional');
    return { kind: 'architecture', name, declarations, processes };
  });

  private readonly concurrent = this.RULE('concurrent', (): Concurrent => {
    const alone = (statement: Statement): Process => ({
      span: statement.span,
      sensitivity: 'all',
      declarations: [],
      body: [statement],
    });
    const label = this.optionalLabel()?.text;
    return this.OR({
      ERR_MSG: 'a process or an assignment',
      DEF: [
        { ALT: () => ({ ...this.SUBRULE(this.process), label }) },
        { ALT: () => this.SUBRULE(this.generate) },
        { ALT: () => alone(this.SUBRULE(this.assignmentOrCall)) },
        { ALT: () => alone(this.SUBRULE(this.selectedAssignment)) },
        { ALT: () => alone(this.SUBRULE(this.noEffect)) },
      ],
    });
  });

  private readonly generate = this.RULE('generate', (): Concurrent => {
    const first = this.LA(1);
    const counter = this.OR<IOrAlt<Identifier | undefined>[]>([
      { ALT: () => void this.take('if') },
      {
        ALT: () => {
          const name = this.take('for') && this.SUBRULE(this.identifier);
          return this.take('in') && name;
        },
      },
    ]);
    const control = this.SUBRULE(this.rangeOrExpression);
    const span = this.take('generate') && this.since(first);
    const declarations = this.SUBRULE(this.declarations);
    this.OPTION(() => this.take('begin'));
    const body = this.repeated(1, () => this.SUBRULE(this.concurrent));
    this.ending('generate');
    return { span, counter, control, declarations, body };
  });

  private readonly process = this.RULE('process', (): Process => {
    const span = this.since(this.take('process'));
    const sensitivity = this.OPTION(() => {
      this.take('(');
      const listed = this.OR<IOrAlt<Process['sensitivity']>[]>([
        { ALT: () => this.take('all') && 'all' },
        { ALT: () => this.separated(',', () => this.SUBRULE(this.name)) },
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
