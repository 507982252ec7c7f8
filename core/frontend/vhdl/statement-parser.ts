import type { IToken } from 'chevrotain';
import type { Directives } from '../pragmas.ts';
import type { Arm, Expression, Identifier, Statement } from './ast.ts';
import { ExpressionParser } from './expression-parser.ts';
import { Assignment, Jump, Name, token } from './lexer.ts';

/** The grammar of statements. Conditional and selected assignments come out as `if` and `case`. */
export class StatementParser extends ExpressionParser {
  protected directives: ReadonlyMap<IToken, Directives> = new Map();

  protected repeated<T>(repeat: number, item: () => T): T[] {
    const items: T[] = [];
    this.many(repeat, () => items.push(item()));
    return items;
  }

  protected separated<T>(separator: string, item: () => T): T[] {
    const items: T[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: token(separator), DEF: () => items.push(item()) });
    return items;
  }

  /** `word expression`, if the word comes next. */
  protected clause(word: string, repeat: number): Expression | undefined {
    return this.option(
      repeat,
      () => this.take(word) && this.subrule(repeat, this.rangeOrExpression),
    );
  }

  protected optionalLabel(): Identifier | undefined {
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
  protected ending(word: string, wordIs: 'required' | 'optional' = 'required'): void {
    this.take('end');
    if (wordIs === 'required') this.take(word, 9);
    else this.OPTION7(() => this.take(word, 9));
    this.OPTION9(() => this.CONSUME9(Name));
    this.take(';', 9);
  }

  protected readonly identifiers = this.RULE('identifiers', (): Identifier[] =>
    this.separated(',', () => this.SUBRULE(this.identifier)),
  );

  protected readonly statements = this.RULE('statements', (): Statement[] =>
    this.repeated(0, () => {
      const opening = this.LA(1);
      const label = this.optionalLabel();
      const statement: Statement = this.OR({
        ERR_MSG: 'a statement',
        DEF: [
          { ALT: () => this.SUBRULE(this.assignmentOrCall) },
          { ALT: () => this.SUBRULE(this.selectedAssignment) },
          { ALT: () => this.SUBRULE(this.ifStatement) },
          { ALT: () => this.SUBRULE(this.caseStatement) },
          { ALT: () => this.SUBRULE(this.loop, { ARGS: [label, opening] }) },
          { ALT: () => this.SUBRULE(this.jump) },
          { ALT: () => this.SUBRULE(this.returnStatement) },
          { ALT: () => this.SUBRULE(this.wait, { ARGS: [opening] }) },
          { ALT: () => this.SUBRULE(this.noEffect) },
        ],
      });
      return this.ACTION(() => (label ? { ...statement, tag: label } : statement));
    }),
  );

  /** A delay has no meaning in a schedule, and is passed over as by any synthesis tool. */
  private readonly waveform = this.RULE(
    'waveform',
    (target: Expression, operator: string): Statement => {
      const value = this.SUBRULE(this.expression);
      this.OPTION(
        () =>
          this.take('after') &&
          this.SUBRULE2(this.expression) &&
          this.OPTION2(() => this.CONSUME(Name)),
      );
      return this.ACTION(() => ({ kind: 'assign', operator, target, value, span: target.span }));
    },
  );

  protected readonly assignmentOrCall = this.RULE('assignmentOrCall', (): Statement => {
    const target = this.SUBRULE(this.name);
    const assignment = this.OPTION((): Statement => {
      const operator = this.CONSUME(Assignment).image;
      const arms: Arm<Expression | undefined>[] = [];
      this.separated('else', () => {
        const body = [this.SUBRULE(this.waveform, { ARGS: [target, operator] })];
        arms.push({ test: this.clause('when', 1), body });
      });
      return this.ACTION(() => ({ kind: 'if', arms, span: target.span }));
    });
    this.take(';');
    return this.ACTION(() => assignment ?? { kind: 'call', call: target, span: target.span });
  });

  protected readonly selectedAssignment = this.RULE('selectedAssignment', (): Statement => {
    const span = this.since(this.take('with'));
    const subject = this.SUBRULE(this.expression);
    const target = this.take('select') && this.SUBRULE(this.name);
    const operator = this.CONSUME(Assignment).image;
    const arms = this.separated(',', () => ({
      body: [this.SUBRULE(this.waveform, { ARGS: [target, operator] })],
      test: this.take('when') && this.SUBRULE(this.choices),
    }));
    this.take(';');
    return { kind: 'case', subject, arms, span };
  });

  private readonly returnStatement = this.RULE('returnStatement', (): Statement => {
    const word = this.take('return');
    const value = this.OPTION(() => this.SUBRULE(this.expression));
    this.take(';');
    return { kind: 'return', value, span: this.since(word) };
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

  private readonly loop = this.RULE(
    'loop',
    (label: Identifier | undefined, opening: IToken): Statement => {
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
      return this.ACTION(() => ({
        kind: 'loop',
        label,
        counter,
        control,
        body,
        span,
        directives: this.directives.get(opening) ?? {},
      }));
    },
  );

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

  private readonly wait = this.RULE('wait', (opening: IToken): Statement => {
    const word = this.take('wait');
    const on = this.OPTION(
      () => this.take('on') && this.separated(',', () => this.SUBRULE(this.name)),
    );
    const until = this.clause('until', 1);
    const time = this.OPTION2(
      () => this.take('for') && this.SUBRULE(this.expression) && this.CONSUME(Name),
    );
    this.take(';');
    const span = this.since(word);
    return this.ACTION(() => ({
      kind: 'wait',
      on: on ?? [],
      until,
      isTimed: time !== undefined,
      span,
      directives: this.directives.get(opening) ?? {},
    }));
  });

  /** Assertions and reports are for simulators, and make no hardware. */
  protected readonly noEffect = this.RULE('noEffect', (): Statement => {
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
