import { type IToken, tokenMatcher } from 'chevrotain';
import type { Directives } from '../pragmas.ts';
import type { Arm, Expression, Identifier, Statement } from './ast.ts';
import { ExpressionParser } from './expression-parser.ts';
import { Assignment, Jump, Name, Numeral, Character, Text, token } from './lexer.ts';
import type { Pragma } from './metacomments.ts';
import { type Reason, refused } from './refusals.ts';

/** The grammar of statements. Conditional and selected assignments come out as `if` and `case`. */
export class StatementParser extends ExpressionParser {
  /** Those that no statement has taken yet. */
  protected pragmas = new Map<IToken, Pragma[]>();

  /** Takes the pragmas before a token that suit a loop, or else a wait. */
  private directivesAt(next: IToken, suiting: 'loop' | 'wait'): Directives {
    const suits = ({ directives }: Pragma): boolean =>
      Object.keys(directives).some((key) => (key === 'cycles') === (suiting === 'wait'));
    const all = this.pragmas.get(next) ?? [];
    const others = all.filter((pragma) => !suits(pragma));
    if (all.length > 0) this.pragmas.set(next, others);
    return all.filter(suits).reduce((taken, { directives }) => ({ ...taken, ...directives }), {});
  }

  protected repeated<T>(repeat: number, item: () => T): T[] {
    const items: T[] = [];
    this.many(repeat, () => items.push(item()));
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
    const labelled = (label: Identifier): Identifier => this.take(':') && label;
    const GATE = (): boolean => this.LA(2).tokenType === token(':');
    return this.OPTION8({ GATE, DEF: () => labelled(this.SUBRULE8(this.identifier)) });
  }

  /** `end word [name];`, in which a design unit may leave the word out. */
  protected ending(word: string, wordIs: 'required' | 'optional' = 'required'): void {
    this.take('end');
    if (word === 'process') this.accept('postponed');
    if (wordIs === 'required') this.take(word, 9);
    else this.OPTION7(() => this.take(word, 9));
    if (word === 'case') this.accept('?');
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
      const kinds = [
        () => this.SUBRULE(this.assignmentOrCall),
        () => this.SUBRULE(this.selectedAssignment),
        () => this.SUBRULE(this.ifStatement),
        () => this.SUBRULE(this.caseStatement),
        () => this.SUBRULE(this.loop, { ARGS: [label, opening] }),
        () => this.SUBRULE(this.jump),
        () => this.SUBRULE(this.returnStatement),
        () => this.SUBRULE(this.wait, { ARGS: [opening] }),
        () => this.SUBRULE(this.noEffect),
      ];
      const statement: Statement = this.either(0, kinds, 'a statement');
      return this.ACTION(() => (label ? { ...statement, tag: label } : statement));
    }),
  );

  /** `:=` or `<=`, with the words that may follow it. They say how a delay works, or have the assignment refused. */
  private assignmentOperator(): { operator: string; reason?: Reason } {
    const operator = this.CONSUME(Assignment).image;
    const beginsValue = (next: IToken): boolean =>
      [Name, Numeral, Character, Text, token('not')].some((type) => tokenMatcher(next, type));
    const isForced =
      this.sees('force release') && (this.sees('in out', 2) || beginsValue(this.LA(2)));
    if (isForced) this.accept('force release');
    if (isForced) this.accept('in out');
    const isGuarded = this.accept('guarded');
    if (this.accept('reject')) this.SUBRULE7(this.expression);
    this.accept('transport inertial');
    return { operator, reason: isForced ? 'force' : isGuarded ? 'guarded' : undefined };
  }

  /** A delay has no meaning in a schedule, and is passed over as by any synthesis tool. */
  private readonly waveform = this.RULE(
    'waveform',
    (target: Expression, operator: string, reason?: Reason): Statement => {
      const first = this.LA(1);
      if (this.accept('unaffected')) return { kind: 'null', span: this.since(first) };
      const values = this.separated(',', () => {
        const value = this.SUBRULE(this.expression);
        this.clause('after', 1);
        return value;
      });
      return this.ACTION(() => {
        const { span } = target;
        if (reason || values.length > 1) return refused(reason ?? 'waveform', span);
        return { kind: 'assign', operator, target, value: values[0], span };
      });
    },
  );

  private readonly target = this.RULE('target', (): Expression =>
    this.either(0, [() => this.SUBRULE(this.name), () => this.SUBRULE(this.bracketed)], 'a name'),
  );

  protected readonly assignmentOrCall = this.RULE('assignmentOrCall', (): Statement => {
    const target = this.SUBRULE(this.target);
    if (this.sees('generic port') && this.sees('map', 2)) {
      this.skipPast(';');
      return refused('component', target.span);
    }
    const assignment = this.OPTION((): Statement => {
      const { operator, reason } = this.assignmentOperator();
      const arms: Arm<Expression | undefined>[] = [];
      this.separated('else', () => {
        const body = [this.SUBRULE(this.waveform, { ARGS: [target, operator, reason] })];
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
    this.take('select');
    const isMatching = this.accept('?');
    const target = this.SUBRULE(this.target);
    const { operator, reason } = this.assignmentOperator();
    const arms = this.separated(',', () => ({
      body: [this.SUBRULE(this.waveform, { ARGS: [target, operator, reason] })],
      test: this.take('when') && this.SUBRULE(this.choices),
    }));
    this.take(';');
    return { kind: 'case', subject, isMatching, arms, span };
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
    const isMatching = this.accept('?');
    const subject = this.SUBRULE(this.expression);
    this.take('is');
    const arms = this.repeated(0, () => ({
      test: this.take('when') && this.SUBRULE(this.choices),
      body: this.take('=>') && this.SUBRULE(this.statements),
    }));
    this.ending('case');
    return { kind: 'case', subject, isMatching, arms, span };
  });

  private readonly loop = this.RULE(
    'loop',
    (label: Identifier | undefined, opening: IToken): Statement => {
      const first = this.LA(1);
      let counter: Identifier | undefined;
      const counted = (): Expression => {
        counter = this.take('for') && this.SUBRULE(this.identifier);
        return this.take('in') && this.SUBRULE(this.rangeOrExpression);
      };
      const tested = (): Expression => this.take('while') && this.SUBRULE(this.expression);
      const control = this.OPTION(() => this.either(0, [counted, tested]));
      this.take('loop');
      const span = this.since(first);
      const inside = this.LA(1);
      const body = this.SUBRULE(this.statements);
      this.ending('loop');
      // A loop that opens the body has taken its own by now.
      const directives = {
        ...this.directivesAt(inside, 'loop'),
        ...this.directivesAt(opening, 'loop'),
      };
      return { kind: 'loop', label, counter, control, body, span, directives };
    },
  );

  private readonly jump = this.RULE('jump', (): Statement => {
    const word = this.CONSUME(Jump);
    const label = this.OPTION(() => this.SUBRULE(this.identifier));
    const when = this.clause('when', 1);
    this.take(';');
    const kind = word.tokenType === token('exit') ? 'exit' : 'next';
    return { kind, label, when, span: this.since(word) };
  });

  private readonly wait = this.RULE('wait', (opening: IToken): Statement => {
    const word = this.take('wait');
    const on = this.OPTION(
      () => this.take('on') && this.separated(',', () => this.SUBRULE(this.name)),
    );
    const until = this.clause('until', 1);
    const isTimed = this.clause('for', 2) !== undefined;
    this.take(';');
    const directives = this.directivesAt(opening, 'wait');
    return { kind: 'wait', on: on ?? [], until, isTimed, span: this.since(word), directives };
  });

  /** Assertions and reports are for simulators, and make no hardware. */
  protected readonly noEffect = this.RULE('noEffect', (): Statement => {
    const first = this.LA(1);
    this.either<unknown>(0, [
      () => this.take('null'),
      () => this.take('assert') && this.SUBRULE(this.expression) && this.clause('report', 1),
      () => this.take('report', 1) && this.SUBRULE2(this.expression),
    ]);
    this.clause('severity', 2);
    this.take(';');
    return { kind: 'null', span: this.since(first) };
  });
}
