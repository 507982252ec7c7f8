import type { IToken } from 'chevrotain';
import type {
  Declaration,
  DesignUnit,
  Expression,
  Identifier,
  ObjectDeclaration,
  Subtype,
  TypeDefinition,
  Use,
} from './ast.ts';
import { Mode, Name, ObjectClass } from './lexer.ts';
import { type Reason, refused } from './refusals.ts';
import { StatementParser } from './statement-parser.ts';

/** The grammar of declarations. Groups, and specifications for components and guarded signals, give nothing. */
export class DeclarationParser extends StatementParser {
  protected readonly declarations = this.RULE('declarations', (): Declaration[] => {
    const all: Declaration[][] = [];
    const kinds = [
      () => this.SUBRULE(this.useClause),
      () => this.SUBRULE(this.subprogram),
      () => this.SUBRULE(this.component),
      () => this.SUBRULE(this.simpleDeclaration),
      () => this.SUBRULE(this.specification),
      () => this.refusing('localPackage', [this.SUBRULE(this.package).name]),
    ];
    this.MANY({
      GATE: () => !(this.sees('for') && this.sees('in', 3)),
      DEF: () => all.push(this.either(0, kinds)),
    });
    return all.flat();
  });

  private refusing(reason: Reason, names: readonly Identifier[]): Declaration[] {
    return this.ACTION(() => [{ ...refused(reason, names[0].span), names }]);
  }

  protected readonly useClause = this.RULE(
    'useClause',
    (): Use[] => this.take('use') && this.SUBRULE(this.usedNames),
  );

  protected readonly usedNames = this.RULE('usedNames', (): Use[] => {
    const paths = this.separated(',', () => this.SUBRULE(this.dottedName));
    return this.take(';') && paths.map((path) => ({ kind: 'use', path }));
  });

  private readonly dottedName = this.RULE('dottedName', (): Identifier[] =>
    this.separated('.', () =>
      this.either(0, [() => this.SUBRULE(this.designator), () => this.named(this.take('all'))]),
    ),
  );

  /** A package's body is one more unit of its name. */
  protected readonly package = this.RULE('package', (): DesignUnit => {
    this.take('package');
    const isBody = this.accept('body');
    const name = this.SUBRULE(this.identifier);
    this.take('is');
    const isInstance = this.sees('new');
    const isGeneric = this.sees('new generic');
    while (this.sees('new generic')) {
      this.skipPast(';');
      if (isInstance) break;
    }
    const refusal = isGeneric ? refused('generic', name.span) : undefined;
    if (isInstance) return { kind: 'package', name, declarations: [], refusal };
    const declarations = this.SUBRULE(this.declarations);
    this.take('end');
    if (this.accept('package')) this.accept('body');
    this.OPTION(() => this.SUBRULE2(this.identifier));
    this.take(';');
    return { kind: 'package', name, isBody, declarations, refusal };
  });

  private readonly simpleDeclaration = this.RULE('simpleDeclaration', (): Declaration[] => {
    const objects = (): Declaration[] => {
      const role = this.CONSUME(ObjectClass).image.toLowerCase();
      const declared = this.SUBRULE(this.objects);
      if (role !== 'file') return [{ ...declared, role }];
      this.skipTo(';');
      return this.refusing('file', declared.names);
    };
    const shared = (): Declaration[] => {
      this.take('shared');
      this.take('variable');
      return [{ ...this.SUBRULE2(this.objects), role: 'shared variable' }];
    };
    const subtype = (): Declaration[] => {
      const name = this.take('subtype') && this.SUBRULE(this.identifier);
      const own = this.take('is') && this.SUBRULE(this.subtype);
      return [{ kind: 'type', name, definition: { kind: 'subtype', subtype: own } }];
    };
    const type = (): Declaration[] => {
      const name = this.take('type') && this.SUBRULE2(this.identifier);
      // Only an access type needs one that is incomplete.
      if (this.sees(';')) return this.refusing('access', [name]);
      const definition = this.take('is') && this.SUBRULE(this.typeDefinition);
      return [{ kind: 'type', name, definition }];
    };
    const alias = (): Declaration[] => {
      const name = this.take('alias') && this.SUBRULE(this.designator);
      const own = this.OPTION(() => this.take(':') && this.SUBRULE2(this.subtype));
      const target = this.take('is') && this.SUBRULE(this.name);
      return [{ kind: 'alias', name, subtype: own, target }];
    };
    const declared = this.either(0, [objects, shared, subtype, type, alias]);
    this.take(';');
    return declared;
  });

  private readonly specification = this.RULE('specification', (): Declaration[] => {
    const attribute = (): Declaration[] => {
      const name = this.take('attribute') && this.SUBRULE(this.identifier);
      if (this.accept(':')) return this.SUBRULE(this.name) && [];
      this.take('of');
      this.skipTo('is ;');
      this.take('is');
      this.SUBRULE(this.expression);
      return [{ kind: 'specification', name }];
    };
    const passed = (word: string) => (): Declaration[] => {
      this.take(word);
      this.skipTo('; begin');
      return [];
    };
    const declared = this.either(0, [attribute, ...['for', 'group', 'disconnect'].map(passed)]);
    this.take(';');
    if (this.sees('end') && this.sees('for', 2))
      for (const word of ['end', 'for', ';']) this.take(word);
    return declared;
  });

  private readonly typeDefinition = this.RULE('typeDefinition', (): TypeDefinition => {
    const first = this.LA(1);
    const closed = (word: string): void => {
      this.take('end');
      // Older sources may use `protected` as a name, so it is no token.
      if (word === 'protected') this.CONSUME(Name);
      else this.take(word);
      this.accept('body');
      if (this.LA(1).tokenType === Name) this.CONSUME(Name);
    };
    const ranged = (): TypeDefinition => {
      const range = this.take('range') && this.SUBRULE(this.rangeOrExpression);
      if (!this.accept('units')) return { kind: 'range', range };
      const units = [];
      do {
        const name = this.SUBRULE(this.identifier);
        units.push({ name, value: this.accept('=') ? this.SUBRULE(this.expression) : undefined });
        this.take(';');
      } while (!this.sees('end'));
      closed('units');
      return { kind: 'physical', units };
    };
    const enumeration = (): TypeDefinition => {
      const literals = this.take('(') && this.separated(',', () => this.SUBRULE(this.designator));
      return this.take(')') && { kind: 'enumeration', literals };
    };
    const record = (): TypeDefinition => {
      this.take('record');
      const fields: ObjectDeclaration[] = [];
      this.MANY(() => fields.push(this.SUBRULE(this.objects)) && this.take(';'));
      closed('record');
      return { kind: 'record', fields };
    };
    const pointing = (word: 'access' | 'file') => (): TypeDefinition => {
      this.take(word);
      this.accept('of');
      this.SUBRULE(this.subtype);
      return refused(word, this.since(first));
    };
    if (this.accept('protected')) {
      this.accept('body');
      this.SUBRULE(this.declarations);
      closed('protected');
      return refused('protected', this.since(first));
    }
    const array = (): TypeDefinition => this.SUBRULE(this.arrayDefinition);
    return this.either(0, [
      ranged,
      enumeration,
      array,
      record,
      pointing('access'),
      pointing('file'),
    ]);
  });

  private readonly arrayDefinition = this.RULE('arrayDefinition', (): TypeDefinition => {
    this.take('array');
    this.take('(');
    const indices = this.separated(',', () => this.SUBRULE(this.rangeOrExpression));
    this.take(')');
    this.take('of');
    return { kind: 'array', indices, element: this.SUBRULE(this.subtype) };
  });

  private readonly subprogram = this.RULE('subprogram', (): Declaration[] => {
    const word = (text: string) => (): IToken => this.take(text);
    this.OPTION(() => this.either(0, ['pure', 'impure'].map(word)));
    this.either(1, ['function', 'procedure'].map(word));
    const name = this.SUBRULE(this.designator);
    let isGeneric = false;
    while (this.accept('generic')) {
      isGeneric = true;
      this.accept('map');
      this.take('(');
      this.skipPast(')');
    }
    this.accept('parameter');
    const listed = this.OPTION1(() => this.SUBRULE(this.interfaceList)) ?? [];
    const returned = this.OPTION2(() => this.take('return') && this.SUBRULE(this.name));
    if (this.sees('is') && this.sees('new', 2)) {
      isGeneric = true;
      this.skipTo(';');
    }
    const defined = this.OPTION3(() => {
      const declarations = this.take('is') && this.SUBRULE(this.declarations);
      const body = this.take('begin') && this.SUBRULE(this.statements);
      this.take('end');
      this.accept('function procedure');
      this.OPTION4(() => this.SUBRULE2(this.designator));
      return { declarations, body };
    });
    this.take(';');
    if (isGeneric) return this.refusing('generic', [name]);
    return this.ACTION(() => {
      const parameters = listed.filter((one) => one.kind === 'object');
      const { declarations = [], body } = defined ?? {};
      return [{ kind: 'subprogram', name, parameters, returned, declarations, body }];
    });
  });

  private readonly component = this.RULE('component', (): Declaration[] => {
    const name = this.take('component') && this.SUBRULE(this.identifier);
    this.accept('is');
    this.interfaceClause('generic', 1);
    this.interfaceClause('port', 2);
    this.ending('component', 'optional');
    return this.refusing('component', [name]);
  });

  protected interfaceClause(word: string, repeat: number): Declaration[] {
    const listed = this.option(repeat, () => {
      const items = this.take(word) && this.subrule(repeat, this.interfaceList);
      return this.take(';', repeat) && items;
    });
    return listed ?? [];
  }

  private readonly interfaceList = this.RULE('interfaceList', (): Declaration[] => {
    const items: Declaration[][] = [];
    this.take('(');
    do {
      if (this.accept('pure impure') || this.sees('type function procedure package')) {
        this.SKIP_TOKEN();
        items.push(this.refusing('generic', [this.SUBRULE(this.designator)]));
        this.skipTo('; )');
        continue;
      }
      const role = this.OPTION(() => this.CONSUME(ObjectClass).image.toLowerCase()) ?? '';
      items.push([{ ...this.SUBRULE(this.objects), role }]);
    } while (this.accept(';'));
    this.take(')');
    return items.flat();
  });

  private readonly objects = this.RULE('objects', (): ObjectDeclaration => {
    const names = this.SUBRULE(this.identifiers);
    this.take(':');
    const mode = this.OPTION(() => this.CONSUME(Mode).image.toLowerCase()) ?? 'in';
    const plain = this.SUBRULE(this.subtype);
    const subtype = this.accept('bus register')
      ? { ...plain, mark: refused('guarded', plain.mark.span) }
      : plain;
    return { kind: 'object', role: '', mode, names, subtype, initial: this.clause(':=', 1) };
  });

  private readonly subtype = this.RULE('subtype', (): Subtype => {
    const first: Expression = this.sees('(')
      ? this.SUBRULE(this.bracketed)
      : this.SUBRULE(this.name);
    const isResolved = this.LA(1).tokenType === Name && !this.sees(':', 2);
    const mark = isResolved ? this.SUBRULE2(this.name) : first;
    const range = this.clause('range', 0);
    // With one driver, the function of std_logic_1164 changes nothing.
    const isPlain = !isResolved || ('name' in first && first.name.key === 'resolved');
    return { mark: isPlain ? mark : refused('resolution', first.span), range };
  });
}
