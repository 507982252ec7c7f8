import { EmbeddedActionsParser, type IToken, type TokenType } from 'chevrotain';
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

  /** The alternative that the next token begins. `wanted` names them all in a syntax error. */
  protected either<T>(repeat: number, alternatives: (() => T)[], wanted?: string): T {
    return this.or(repeat, { ERR_MSG: wanted, DEF: alternatives.map((ALT) => ({ ALT })) });
  }

  protected separated<T>(separator: string, item: () => T, wanted?: string): T[] {
    const items: T[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: token(separator),
      ERR_MSG: wanted,
      DEF: () => items.push(item()),
    });
    return items;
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

  protected skipPast(symbol: string): IToken {
    this.skipTo(symbol);
    return this.take(symbol);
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
      this.either(
        0,
        [Name, Text, Character].map((type) => () => this.CONSUME(type)),
        'a name',
      ),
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
    const character = (): Expression => {
      const { image } = this.CONSUME(Character);
      return { kind: 'character', character: image[1], span: this.since(first) };
    };
    const string = (): Expression => {
      const [{ image }, span] = [this.CONSUME(Text), this.since(first)];
      return this.ACTION(() => ({ kind: 'string', characters: stringLiteral(image, span), span }));
    };
    const allocated = (): Expression =>
      this.take('new') && this.SUBRULE2(this.name) && refused('access', this.since(first));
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
        { ALT: allocated },
        { ALT: () => refused('access', this.since(this.take('null'))) },
        { ALT: character },
        { ALT: string },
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
    const external = (): Expression =>
      this.take('<<') && this.skipPast('>>') && refused('external', this.since(first));
    let target = this.either(1, [simple(Name), simple(Text), external], 'a name');
    const suffix = (kind: 'attribute' | 'field', name: Identifier): Expression => ({
      kind,
      target,
      name,
      span: this.since(first),
    });
    const applied = (): Expression => {
      const items = this.SUBRULE(this.associations);
      return { kind: 'apply', target, items, span: this.since(first) };
    };
    const qualified = (): Expression => {
      const value = this.SUBRULE(this.bracketed);
      return { kind: 'qualified', target, value, span: this.since(first) };
    };
    const ticked = (): Expression =>
      this.take("'") &&
      this.either(2, [
        () => suffix('attribute', this.SUBRULE2(this.identifier)),
        () => suffix('attribute', this.named(this.take('range'))),
        () => suffix('attribute', this.named(this.take('subtype'))),
        qualified,
      ]);
    const selected = (): Expression => {
      this.take('.');
      if (this.accept('all')) return refused('access', this.since(first));
      return suffix('field', this.SUBRULE(this.designator));
    };
    // A signature picks among overloads, as the arguments of each call do here.
    const signature = (): Expression => this.take('[') && this.skipPast(']') && target;
    this.MANY(() => (target = this.either(0, [applied, ticked, selected, signature])));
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
    const association = (): Association => {
      const choices = this.SUBRULE(this.choices);
      const isNamed = this.sees('=>') || this.ACTION(() => choices.length > 1);
      const value = isNamed && this.take('=>') && this.SUBRULE(this.actual);
      return value ? { choices, value } : { choices: [], value: choices[0] };
    };
    const items = this.take('(') && this.separated(',', association, 'a name or a value');
    return this.take(')') && items;
  });

  private readonly actual = this.RULE('actual', (): Expression =>
    this.accept('open')
      ? { kind: 'open', span: this.since(this.LA(0)) }
      : this.SUBRULE(this.expression),
  );

  protected readonly choices = this.RULE('choices', (): Expression[] => {
    const word = (kind: 'others' | 'open') => (): Expression => ({
      kind,
      span: this.since(this.take(kind)),
    });
    const alternatives = [word('others'), word('open'), () => this.SUBRULE(this.rangeOrExpression)];
    return this.separated('|', () => this.either(0, alternatives), 'a value');
  });
}
