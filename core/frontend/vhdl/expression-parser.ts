import { EmbeddedActionsParser, type IOrAlt, type IToken, type TokenType } from 'chevrotain';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { Association, Expression, Identifier } from './ast.ts';
import {
  Adding,
  Character,
  Direction,
  Logical,
  Multiplying,
  Name,
  Numeral,
  Prefix,
  Relational,
  Shift,
  Sign,
  Text,
  spanOf,
  token,
} from './lexer.ts';
import { integerLiteral, realLiteral, stringLiteral } from './literals.ts';
import { refused } from './refusals.ts';

/** The grammar of expressions. Chevrotain asks for a number on each repeat of a call within a rule. */
export class ExpressionParser extends EmbeddedActionsParser {
  protected file = '';

  /** The span from a token to the last one consumed. */
  protected since(first: IToken): Span {
    return this.ACTION(() => spanOf(this.file, first, this.LA(0)));
  }

  protected take(text: string, repeat = 0): IToken {
    return this.consume(repeat, token(text));
  }

  /** Whether one of these words or symbols comes next, or further ahead. */
  protected sees(words: string, ahead = 1): boolean {
    return !this.RECORDING_PHASE && words.split(' ').includes(this.LA(ahead).image.toLowerCase());
  }

  /** Takes one of the words if it comes next. The lookahead does not know of it, so it cannot begin a rule. */
  protected accept(words: string): boolean {
    if (!this.sees(words)) return false;
    this.SKIP_TOKEN();
    return true;
  }

  /** Passes over a part whose meaning is not needed, up to one of the words outside brackets. */
  protected skipTo(words: string): void {
    if (this.RECORDING_PHASE) return;
    for (let depth = 0; this.LA(1).image !== '' && (depth > 0 || !this.sees(words));) {
      depth += Number(this.sees('(')) - Number(this.sees(')'));
      this.SKIP_TOKEN();
    }
  }

  /** A character literal and an extended identifier keep their letter case. */
  protected named(found: IToken): Identifier {
    return this.ACTION(() => ({
      key: /^['\\]/.test(found.image) ? found.image : found.image.toLowerCase(),
      text: found.image,
      span: spanOf(this.file, found),
    }));
  }

  private leftToRight(operators: TokenType, operand: (repeat: number) => Expression): Expression {
    const first = this.LA(1);
    let left = operand(0);
    let before: string | undefined;
    this.MANY(() => {
      const found = this.CONSUME(operators);
      const operator = found.image.toLowerCase();
      if (operators === Logical && operator !== (before ??= operator))
        throw new InputError(
          `syntax error: write brackets to say whether '${before}' or '${operator}' comes first`,
          spanOf(this.file, found),
        );
      left = { kind: 'binary', operator, left, right: operand(1), span: this.since(first) };
    });
    return left;
  }

  private prefixed(repeat: number, operators: TokenType, operand: () => Expression): Expression {
    const prefix = this.option(repeat, () => this.consume(repeat, operators));
    const value = operand();
    if (!prefix) return value;
    return this.ACTION(() => ({
      kind: 'unary',
      operator: prefix.image.toLowerCase(),
      operand: value,
      span: this.since(prefix),
    }));
  }

  protected readonly identifier = this.RULE('identifier', (): Identifier =>
    this.named(this.CONSUME(Name)),
  );

  /** What a declaration can name: an identifier, an operator in quotes or a character. */
  protected readonly designator = this.RULE('designator', (): Identifier =>
    this.named(
      this.OR({
        ERR_MSG: 'a name',
        DEF: [Name, Text, Character].map((type) => ({ ALT: () => this.CONSUME(type) })),
      }),
    ),
  );

  /** Of `integer range 0 to 3`, only the range is needed. */
  protected readonly rangeOrExpression = this.RULE('range', (): Expression => {
    const first = this.LA(1);
    const found = this.leftToRight(Direction, (repeat) => this.subrule(repeat, this.expression));
    if (!this.accept('range')) return found;
    return this.accept('<>')
      ? { kind: 'open', index: found, span: this.since(first) }
      : this.SUBRULE(this.rangeOrExpression);
  });

  protected readonly expression = this.RULE('expression', (): Expression =>
    this.leftToRight(Logical, (repeat) => this.subrule(repeat, this.relation)),
  );

  private readonly relation = this.RULE('relation', (): Expression =>
    this.leftToRight(Relational, (repeat) => this.subrule(repeat, this.shift)),
  );

  private readonly shift = this.RULE('shift', (): Expression =>
    this.leftToRight(Shift, (repeat) => this.subrule(repeat, this.sum)),
  );

  // A sign binds more loosely than a product: -a mod b is -(a mod b).
  private readonly sum = this.RULE('sum', (): Expression =>
    this.leftToRight(Adding, (repeat) =>
      this.prefixed(repeat, Sign, () => this.subrule(repeat, this.term)),
    ),
  );

  private readonly term = this.RULE('term', (): Expression =>
    this.leftToRight(Multiplying, (repeat) => this.subrule(repeat, this.factor)),
  );

  private readonly factor = this.RULE('factor', (): Expression =>
    this.leftToRight(token('**'), (repeat) =>
      this.prefixed(repeat, Prefix, () => this.subrule(repeat, this.primary)),
    ),
  );

  private readonly primary = this.RULE('primary', (): Expression => {
    const first = this.LA(1);
    const literal =
      (type: TokenType, make: (text: string, span: Span) => Expression) => (): Expression => {
        const { image } = this.CONSUME(type);
        return this.ACTION(() => make(image, this.since(first)));
      };
    return this.OR({
      ERR_MSG: 'a name or a value',
      DEF: [
        // A string is the name of an operator only if arguments follow.
        {
          GATE: () => this.LA(1).tokenType !== Text || this.sees('(', 2),
          ALT: () => this.SUBRULE(this.name),
        },
        { ALT: () => this.SUBRULE(this.bracketed) },
        { ALT: () => this.SUBRULE(this.number) },
        {
          ALT: () => {
            this.take('new');
            this.SUBRULE2(this.name);
            return refused('access', this.since(first));
          },
        },
        { ALT: () => refused('access', this.since(this.take('null'))) },
        {
          ALT: literal(Character, (text, span) => ({
            kind: 'character',
            character: text[1],
            span,
          })),
        },
        {
          ALT: literal(Text, (text, span) => ({
            kind: 'string',
            characters: stringLiteral(text, span),
            span,
          })),
        },
      ],
    });
  });

  private readonly number = this.RULE('number', (): Expression => {
    const first = this.CONSUME(Numeral);
    const unit = this.OPTION(() => this.SUBRULE(this.identifier));
    return this.ACTION(() => {
      const [{ image }, span] = [first, this.since(first)];
      const amount = image.includes('.') ? realLiteral(image) : integerLiteral(image, span);
      if (unit) return { kind: 'physical', amount, unit, span };
      return typeof amount === 'number'
        ? { kind: 'real', value: amount, span }
        : { kind: 'integer', value: amount, span };
    });
  });

  protected readonly name = this.RULE('name', (): Expression => {
    const first = this.LA(1);
    const simple = (type: TokenType) => (): Expression => ({
      kind: 'name',
      name: this.named(this.CONSUME(type)),
      span: this.since(first),
    });
    const external = (): Expression => {
      this.take('<<');
      this.skipTo('>>');
      this.take('>>');
      return refused('external', this.since(first));
    };
    let target = this.OR1({
      ERR_MSG: 'a name',
      DEF: [{ ALT: simple(Name) }, { ALT: simple(Text) }, { ALT: external }],
    });
    const attribute = (name: Identifier): Expression => ({
      kind: 'attribute',
      target,
      name,
      span: this.since(first),
    });
    const ticked = (): Expression => {
      this.take("'");
      return this.OR2<IOrAlt<Expression>[]>([
        { ALT: () => attribute(this.SUBRULE2(this.identifier)) },
        { ALT: () => attribute(this.named(this.take('range'))) },
        { ALT: () => attribute(this.named(this.take('subtype'))) },
        {
          ALT: () => ({
            kind: 'qualified',
            target,
            value: this.SUBRULE(this.bracketed),
            span: this.since(first),
          }),
        },
      ]);
    };
    this.MANY(() => {
      target = this.OR<IOrAlt<Expression>[]>([
        {
          ALT: () => ({
            kind: 'apply',
            target,
            items: this.SUBRULE(this.associations),
            span: this.since(first),
          }),
        },
        { ALT: ticked },
        {
          ALT: () => {
            this.take('.');
            if (this.accept('all')) return refused('access', this.since(first));
            const name = this.SUBRULE(this.designator);
            return { kind: 'field', target, name, span: this.since(first) };
          },
        },
        {
          // A signature picks among overloads, as the arguments of each call do here.
          ALT: () => {
            this.take('[');
            this.skipTo(']');
            return this.take(']') && target;
          },
        },
      ]);
    });
    return target;
  });

  protected readonly bracketed = this.RULE('bracketed', (): Expression => {
    const first = this.LA(1);
    const items = this.SUBRULE(this.associations);
    return this.ACTION(() =>
      items.length === 1 && items[0].choices.length === 0
        ? items[0].value
        : { kind: 'aggregate', items, span: this.since(first) },
    );
  });

  private readonly associations = this.RULE('associations', (): Association[] => {
    const items: Association[] = [];
    this.take('(');
    this.AT_LEAST_ONE_SEP({
      SEP: token(','),
      ERR_MSG: 'a name or a value',
      DEF: () => {
        const choices = this.SUBRULE(this.choices);
        const isNamed = this.sees('=>') || this.ACTION(() => choices.length > 1);
        const value = isNamed && this.take('=>') && this.SUBRULE(this.actual);
        this.ACTION(() =>
          items.push(value ? { choices, value } : { choices: [], value: choices[0] }),
        );
      },
    });
    this.take(')');
    return items;
  });

  private readonly actual = this.RULE('actual', (): Expression =>
    this.accept('open')
      ? { kind: 'open', span: this.since(this.LA(0)) }
      : this.SUBRULE(this.expression),
  );

  protected readonly choices = this.RULE('choices', (): Expression[] => {
    const choices: Expression[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: token('|'),
      ERR_MSG: 'a value',
      DEF: () =>
        choices.push(
          this.OR<IOrAlt<Expression>[]>([
            { ALT: () => ({ kind: 'others', span: this.since(this.take('others')) }) },
            { ALT: () => ({ kind: 'open', span: this.since(this.take('open')) }) },
            { ALT: () => this.SUBRULE(this.rangeOrExpression) },
          ]),
        ),
    });
    return choices;
  });
}
