import {
  EOF,
  type IOrAlt,
  type IParserErrorMessageProvider,
  type IToken,
  type TokenType,
  tokenLabel,
} from 'chevrotain';
import type { Source } from '../../model/behaviour.ts';
import { unique } from '../../model/collections.ts';
import { InputError, spanAt } from '../../model/errors.ts';
import type {
  Arm,
  Declaration,
  DesignUnit,
  Expression,
  Identifier,
  ObjectDeclaration,
  Process,
  Statement,
  Subtype,
} from './ast.ts';
import { ExpressionParser } from './expression-parser.ts';
import {
  Assignment,
  Jump,
  Mode,
  Name,
  ObjectClass,
  REFUSED,
  VOCABULARY,
  spanOf,
  token,
  tokenise,
} from './lexer.ts';

function instead(wanted: string, found: IToken): string {
  return `syntax error: write ${wanted} ${found.tokenType === EOF ? 'at the end' : `before '${found.image}'`}`;
}

function oneOf(paths: readonly TokenType[][]): string {
  return unique(paths.map(([first]) => tokenLabel(first))).join(' or ');
}

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => instead(tokenLabel(expected), actual),
  buildNotAllInputParsedMessage: ({ firstRedundant }) =>
    instead("'entity' or 'architecture'", firstRedundant),
  buildNoViableAltMessage: ({ customUserDescription, expectedPathsPerAlt, actual }) =>
    instead(customUserDescription ?? oneOf(expectedPathsPerAlt.flat()), actual[0]),
  buildEarlyExitMessage: ({ customUserDescription, expectedIterationPaths, actual }) =>
    instead(customUserDescription ?? oneOf(expectedIterationPaths), actual[0]),
};

class VhdlParser extends ExpressionParser {
  constructor() {
    super(VOCABULARY, { maxLookahead: 1, skipValidations: true, errorMessageProvider: MESSAGES });
    this.performSelfAnalysis();
  }

  parse(source: Source): DesignUnit[] {
    this.file = source.name;
    this.input = tokenise(source);
    const units = this.designFile();
    const [error] = this.errors;
    if (!error) return units;
    const span =
      error.token.tokenType === EOF
        ? spanAt(source.name, source.text, source.text.trimEnd().length)
        : spanOf(source.name, error.token);
    const word = error.token.image.toLowerCase();
    throw new InputError(Object.hasOwn(REFUSED, word) ? REFUSED[word] : error.message, span);
  }

  private repeated<T>(repeat: number, item: () => T): T[] {
    const items: T[] = [];
    this.many(repeat, () => items.push(item()));
    return items;
  }

  private separated<T>(separator: string, item: () => T): T[] {
    const items: T[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: token(separator), DEF: () => items.push(item()) });
    return items;
  }

  /** `word expression`, if the word comes next. */
  private clause(word: string, repeat: number): Expression | undefined {
    return this.option(
      repeat,
      () => this.take(word) && this.subrule(repeat, this.rangeOrExpression),
    );
  }

  private optionalLabel(): Identifier | undefined {
    return this.OPTION8({
      GATE: () => this.LA(2).tokenType === token(':'),
      DEF: () => {
        const label = this.SUBRULE8(this.identifier);
        this.take(':');
        return label;
      },
    });
  }

  /** `end word [name];`, in which a design unit may leave the word out. */
  private ending(word: string, wordIs: 'required' | 'optional' = 'required'): void {
    this.take('end');
    if (wordIs === 'required') this.take(word, 9);
    else this.OPTION7(() => this.take(word, 9));
    this.OPTION9(() => this.CONSUME9(Name));
    this.take(';', 9);
  }

  private readonly designFile = this.RULE('designFile', (): DesignUnit[] => {
    const units = this.repeated(0, () =>
      this.OR<IOrAlt<DesignUnit[]>[]>([
        { ALT: () => this.SUBRULE(this.libraryClause) },
        { ALT: () => this.SUBRULE(this.useClause) },
        { ALT: () => [this.SUBRULE(this.entity)] },
        { ALT: () => [this.SUBRULE(this.architecture)] },
      ]),
    );
    return units.flat();
  });

  private readonly libraryClause = this.RULE('libraryClause', (): DesignUnit[] => {
    this.take('library');
    this.SUBRULE(this.identifiers);
    this.take(';');
    return [];
  });

  private readonly useClause = this.RULE('useClause', (): DesignUnit[] => {
    this.take('use');
    const uses = this.separated(',', (): DesignUnit => ({
      kind: 'use',
      path: this.SUBRULE(this.dottedName),
    }));
    this.take(';');
    return uses;
  });

  private readonly dottedName = this.RULE('dottedName', (): Identifier[] =>
    this.separated('.', () =>
      this.OR([
        { ALT: () => this.SUBRULE(this.identifier) },
        { ALT: () => this.named(this.take('all')) },
      ]),
    ),
  );

  private readonly identifiers = this.RULE('identifiers', (): Identifier[] =>
    this.separated(',', () => this.SUBRULE(this.identifier)),
  );

  private readonly entity = this.RULE('entity', (): DesignUnit => {
    this.take('entity');
    const name = this.SUBRULE(this.identifier);
    this.take('is');
    const generics = this.OPTION(() => this.take('generic') && this.SUBRULE(this.interfaceList));
    const ports = this.OPTION2(() => this.take('port') && this.SUBRULE2(this.interfaceList));
    this.ending('entity', 'optional');
    return { kind: 'entity', name, generics: generics ?? [], ports: ports ?? [] };
  });

  private readonly interfaceList = this.RULE('interfaceList', (): ObjectDeclaration[] => {
    this.take('(');
    const items = this.separated(';', () => {
      this.OPTION(() =>
        this.OR([{ ALT: () => this.take('signal') }, { ALT: () => this.take('constant') }]),
      );
      return this.SUBRULE(this.objects);
    });
    this.take(')');
    this.take(';');
    return items;
  });

  private readonly objects = this.RULE('objects', (): ObjectDeclaration => {
    const names = this.SUBRULE(this.identifiers);
    this.take(':');
    const role = this.OPTION(() => this.CONSUME(Mode).image.toLowerCase()) ?? 'in';
    return {
      kind: 'object',
      role,
      names,
      subtype: this.SUBRULE(this.subtype),
      initial: this.clause(':=', 1),
    };
  });

  private readonly subtype = this.RULE('subtype', (): Subtype => ({
    mark: this.SUBRULE(this.name),
    range: this.clause('range', 0),
  }));

  private readonly architecture = this.RULE('architecture', (): DesignUnit => {
    this.take('architecture');
    this.SUBRULE(this.identifier);
    this.take('of');
    const entity = this.SUBRULE2(this.identifier);
    this.take('is');
    const declarations = this.repeated(0, () => this.SUBRULE(this.declaration));
    this.take('begin');
    const processes = this.repeated(1, () => this.SUBRULE(this.process));
    this.ending('architecture', 'optional');
    return { kind: 'architecture', entity, declarations, processes };
  });

  private readonly declaration = this.RULE('declaration', (): Declaration => {
    const declaration = this.OR<IOrAlt<Declaration>[]>([
      {
        ALT: () => {
          const role = this.CONSUME(ObjectClass).image.toLowerCase();
          return { ...this.SUBRULE(this.objects), role };
        },
      },
      {
        ALT: () => {
          const name = this.take('subtype') && this.SUBRULE(this.identifier);
          return { kind: 'subtype', name, subtype: this.take('is') && this.SUBRULE(this.subtype) };
        },
      },
      { ALT: () => this.SUBRULE(this.typeDeclaration) },
    ]);
    this.take(';');
    return declaration;
  });

  private readonly typeDeclaration = this.RULE('typeDeclaration', (): Declaration => {
    this.take('type');
    const name = this.SUBRULE(this.identifier);
    this.take('is');
    this.ACTION(() => {
      if (!['(', 'range'].includes(this.LA(1).image.toLowerCase())) return;
      throw new InputError(
        `only array types can be declared; write subtype ${name.text} is integer range …`,
        name.span,
      );
    });
    this.take('array');
    this.take('(');
    let index: Expression | undefined = this.SUBRULE(this.rangeOrExpression);
    this.OPTION(() => {
      this.take('range');
      index = this.OR([
        { ALT: () => void this.take('<>') },
        { ALT: () => this.SUBRULE2(this.rangeOrExpression) },
      ]);
    });
    this.take(')');
    this.take('of');
    return { kind: 'array', name, index, element: this.SUBRULE(this.subtype) };
  });

  private readonly process = this.RULE('process', (): Process => {
    this.optionalLabel();
    this.ACTION(() => {
      if (this.LA(1).tokenType !== Name) return;
      throw new InputError(
        'concurrent statements are not supported; move this one into the process',
        spanOf(this.file, this.LA(1)),
      );
    });
    const span = this.since(this.take('process'));
    this.OPTION(() => {
      this.take('(');
      this.OR([{ ALT: () => this.take('all') }, { ALT: () => this.SUBRULE(this.identifiers) }]);
      this.take(')');
    });
    this.OPTION2(() => this.take('is'));
    const declarations = this.repeated(0, () => this.SUBRULE(this.declaration));
    this.take('begin');
    const body = this.SUBRULE(this.statements);
    this.ending('process');
    return { span, declarations, body };
  });

  private readonly statements = this.RULE('statements', (): Statement[] =>
    this.repeated(0, () => {
      const label = this.optionalLabel();
      return this.OR({
        ERR_MSG: 'a statement',
        DEF: [
          { ALT: () => this.SUBRULE(this.assignment) },
          { ALT: () => this.SUBRULE(this.ifStatement) },
          { ALT: () => this.SUBRULE(this.caseStatement) },
          { ALT: () => this.SUBRULE(this.loop, { ARGS: [label] }) },
          { ALT: () => this.SUBRULE(this.jump) },
          { ALT: () => this.SUBRULE(this.wait) },
          { ALT: () => this.SUBRULE(this.noEffect) },
        ],
      });
    }),
  );

  private readonly assignment = this.RULE('assignment', (): Statement => {
    const first = this.LA(1);
    const target = this.SUBRULE(this.name);
    const operator = this.CONSUME(Assignment).image;
    const value = this.SUBRULE(this.expression);
    this.take(';');
    return { kind: 'assign', operator, target, value, span: this.since(first) };
  });

  private readonly ifStatement = this.RULE('ifStatement', (): Statement => {
    const span = this.since(this.take('if'));
    const arm = (repeat: number): Arm<Expression | undefined> => ({
      test: this.subrule(repeat, this.expression),
      body: this.take('then', repeat) && this.subrule(repeat, this.statements),
    });
    const arms = [arm(0), ...this.repeated(0, () => this.take('elsif') && arm(1))];
    this.OPTION(() =>
      arms.push({ test: undefined, body: this.take('else') && this.SUBRULE2(this.statements) }),
    );
    this.ending('if');
    return { kind: 'if', arms, span };
  });

  private readonly caseStatement = this.RULE('caseStatement', (): Statement => {
    const span = this.since(this.take('case'));
    const subject = this.SUBRULE(this.expression);
    this.take('is');
    const arms = this.repeated(0, () => ({
      test: this.take('when') && this.SUBRULE(this.choices),
      body: this.take('=>') && this.SUBRULE(this.statements),
    }));
    this.ending('case');
    return { kind: 'case', subject, arms, span };
  });

  private readonly loop = this.RULE('loop', (label: Identifier | undefined): Statement => {
    const first = this.LA(1);
    let counter: Identifier | undefined;
    const counted = (): Expression => {
      counter = this.take('for') && this.SUBRULE(this.identifier);
      const rangeOrType = this.take('in') && this.SUBRULE(this.rangeOrExpression);
      return this.clause('range', 1) ?? rangeOrType;
    };
    const control = this.OPTION(() =>
      this.OR([
        { ALT: counted },
        { ALT: () => this.take('while') && this.SUBRULE(this.expression) },
      ]),
    );
    this.take('loop');
    const span = this.since(first);
    const body = this.SUBRULE(this.statements);
    this.ending('loop');
    return { kind: 'loop', label, counter, control, body, span };
  });

  private readonly jump = this.RULE('jump', (): Statement => {
    const word = this.CONSUME(Jump);
    const label = this.OPTION(() => this.SUBRULE(this.identifier));
    const when = this.clause('when', 1);
    this.take(';');
    return {
      kind: word.tokenType === token('exit') ? 'exit' : 'next',
      label,
      when,
      span: this.since(word),
    };
  });

  private readonly wait = this.RULE('wait', (): Statement => {
    const word = this.take('wait');
    this.OPTION(() => this.take('on') && this.SUBRULE(this.identifiers));
    this.OPTION2(() => this.take('for') && this.SUBRULE(this.expression) && this.CONSUME(Name));
    this.take(';');
    return { kind: 'wait', span: this.since(word) };
  });

  /** Assertions and reports are for simulators, and make no hardware. */
  private readonly noEffect = this.RULE('noEffect', (): Statement => {
    const first = this.LA(1);
    this.OR([
      { ALT: () => this.take('null') },
      {
        ALT: () => this.take('assert') && this.SUBRULE(this.expression) && this.clause('report', 1),
      },
      { ALT: () => this.take('report', 1) && this.SUBRULE2(this.expression) },
    ]);
    this.clause('severity', 2);
    this.take(';');
    return { kind: 'null', span: this.since(first) };
  });
}

let parser: VhdlParser | undefined;

export function parseVhdl(source: Source): DesignUnit[] {
  return (parser ??= new VhdlParser()).parse(source);
}
