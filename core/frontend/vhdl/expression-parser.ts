import { EmbeddedActionsParser, type IOrAlt, type IToken, type TokenType } from 'chevrotain';
import type { Span } from '../../model/errors.ts';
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
import { integerLiteral, stringLiteral } from './literals.ts';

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

  protected named(found: IToken): Identifier {
    return this.ACTION(() => ({
      key: found.image.toLowerCase(),
      text: found.image,
      span: spanOf(this.file, found),
    }));
  }

  private leftToRight(operators: TokenType, operand: (repeat: number) => Expression): Expression {
    const first = this.LA(1);
    let left = operand(0);
    this.MANY(() => {
      const operator = this.CONSUME(operators).image.toLowerCase();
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

  protected readonly rangeOrExpression = this.RULE('range', (): Expression =>
    this.leftToRight(Direction, (repeat) => this.subrule(repeat, this.expression)),
  );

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
        { ALT: () => this.SUBRULE(this.name) },
        { ALT: () => this.SUBRULE(this.bracketed) },
        {
          ALT: literal(Numeral, (text, span) =>
            text.includes('.')
              ? { kind: 'real', value: Number(text.replaceAll('_', '')), span }
              : { kind: 'integer', value: integerLiteral(text, span), span },
          ),
        },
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

  protected readonly name = this.RULE('name', (): Expression => {
    const first = this.LA(1);
    let target: Expression = {
      kind: 'name',
      name: this.SUBRULE(this.identifier),
      span: this.since(first),
    };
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
          ALT: () => ({
            kind: 'field',
            target,
            name: this.take('.') && this.SUBRULE3(this.identifier),
            span: this.since(first),
          }),
        },
      ]);
    });
    return target;
  });

  private readonly bracketed = this.RULE('bracketed', (): Expression => {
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
        const value = this.OPTION(() => this.take('=>') && this.SUBRULE(this.expression));
        this.ACTION(() =>
          items.push(value ? { choices, value } : { choices: [], value: choices[0] }),
        );
      },
    });
    this.take(')');
    return items;
  });

  protected readonly choices = this.RULE('choices', (): Expression[] => {
    const choices: Expression[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: token('|'),
      ERR_MSG: 'a value',
      DEF: () =>
        choices.push(
          this.OR<IOrAlt<Expression>[]>([
            { ALT: () => ({ kind: 'others', span: this.since(this.take('others')) }) },
            { ALT: () => this.SUBRULE(this.rangeOrExpression) },
          ]),
        ),
    });
    return choices;
  });
}
