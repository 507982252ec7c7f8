import type { IOrAlt } from 'chevrotain';
import type {
  Declaration,
  Expression,
  Identifier,
  ObjectDeclaration,
  Subtype,
  TypeDefinition,
  Use,
} from './ast.ts';
import { Character, Mode, ObjectClass, Text } from './lexer.ts';
import { StatementParser } from './statement-parser.ts';

/** The grammar of declarations. Those that only a simulator or a netlist needs give nothing. */
export class DeclarationParser extends StatementParser {
  protected readonly declarations = this.RULE('declarations', (): Declaration[] =>
    this.repeated(0, () =>
      this.OR<IOrAlt<Declaration[]>[]>([
        { ALT: () => this.SUBRULE(this.useClause) },
        { ALT: () => this.SUBRULE(this.subprogram) },
        { ALT: () => this.SUBRULE(this.component) },
        { ALT: () => this.SUBRULE(this.simpleDeclaration) },
      ]),
    ).flat(),
  );

  protected readonly useClause = this.RULE('useClause', (): Use[] => {
    this.take('use');
    const uses = this.separated(',', (): Use => ({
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

  private readonly simpleDeclaration = this.RULE('simpleDeclaration', (): Declaration[] => {
    const type =
      (word: string, repeat: number, definition: () => TypeDefinition) => (): Declaration[] => {
        const name = this.take(word) && this.subrule(repeat, this.identifier);
        return [{ kind: 'type', name, definition: this.take('is', repeat) && definition() }];
      };
    const declared = this.OR<IOrAlt<Declaration[]>[]>([
      {
        ALT: () => {
          const role = this.CONSUME(ObjectClass).image.toLowerCase();
          return [{ ...this.SUBRULE(this.objects), role }];
        },
      },
      {
        ALT: () => {
          this.take('shared');
          this.take('variable');
          return [{ ...this.SUBRULE2(this.objects), role: 'shared variable' }];
        },
      },
      { ALT: type('subtype', 1, () => ({ kind: 'subtype', subtype: this.SUBRULE(this.subtype) })) },
      { ALT: type('type', 2, () => this.SUBRULE(this.typeDefinition)) },
      {
        ALT: () => {
          const name = this.take('alias') && this.SUBRULE3(this.identifier);
          const subtype = this.OPTION(() => this.take(':') && this.SUBRULE2(this.subtype));
          return [
            { kind: 'alias', name, subtype, target: this.take('is', 3) && this.SUBRULE(this.name) },
          ];
        },
      },
      {
        ALT: () => {
          this.take('attribute');
          this.ACTION(() => {
            while (![';', ''].includes(this.LA(1).image)) this.SKIP_TOKEN();
          });
          return [];
        },
      },
    ]);
    this.take(';');
    return declared;
  });

  private readonly typeDefinition = this.RULE('typeDefinition', (): TypeDefinition =>
    this.OR<IOrAlt<TypeDefinition>[]>([
      {
        ALT: () => ({
          kind: 'range',
          range: this.take('range') && this.SUBRULE(this.rangeOrExpression),
        }),
      },
      { ALT: () => this.SUBRULE(this.enumeration) },
      { ALT: () => this.SUBRULE(this.arrayDefinition) },
      {
        ALT: () => {
          this.take('record');
          const fields: ObjectDeclaration[] = [];
          this.MANY(() => fields.push(this.SUBRULE(this.objects)) && this.take(';'));
          this.take('end');
          this.take('record', 1);
          this.OPTION(() => this.SUBRULE(this.identifier));
          return { kind: 'record', fields };
        },
      },
    ]),
  );

  private readonly enumeration = this.RULE('enumeration', (): TypeDefinition => {
    this.take('(');
    const literals = this.separated(',', () =>
      this.OR([
        { ALT: () => this.SUBRULE(this.identifier) },
        { ALT: () => this.named(this.CONSUME(Character)) },
      ]),
    );
    this.take(')');
    return { kind: 'enumeration', literals };
  });

  private readonly arrayDefinition = this.RULE('arrayDefinition', (): TypeDefinition => {
    this.take('array');
    this.take('(');
    const indices = this.separated(',', () => {
      let index: Expression | undefined = this.SUBRULE(this.rangeOrExpression);
      this.OPTION(() => {
        this.take('range');
        index = this.OR([
          { ALT: () => void this.take('<>') },
          { ALT: () => this.SUBRULE2(this.rangeOrExpression) },
        ]);
      });
      return index;
    });
    this.take(')');
    this.take('of');
    return { kind: 'array', indices, element: this.SUBRULE(this.subtype) };
  });

  private readonly subprogram = this.RULE('subprogram', (): Declaration[] => {
    this.OPTION(() =>
      this.OR([{ ALT: () => this.take('pure') }, { ALT: () => this.take('impure') }]),
    );
    const word = (repeat: number): IOrAlt<unknown>[] => [
      { ALT: () => this.take('function', repeat) },
      { ALT: () => this.take('procedure', repeat) },
    ];
    this.OR1(word(0));
    const name = this.OR2<IOrAlt<Identifier>[]>([
      { ALT: () => this.SUBRULE(this.identifier) },
      { ALT: () => this.named(this.CONSUME(Text)) },
    ]);
    const parameters = this.OPTION1(() => this.SUBRULE(this.interfaceList)) ?? [];
    const returned = this.OPTION2(() => this.take('return') && this.SUBRULE(this.name));
    const defined = this.OPTION3((): Declaration => {
      const declarations = this.take('is') && this.SUBRULE(this.declarations);
      const body = this.take('begin') && this.SUBRULE(this.statements);
      this.take('end');
      this.OPTION4(() => this.OR3(word(1)));
      this.OPTION5(() =>
        this.OR4([
          { ALT: () => this.SUBRULE2(this.identifier) },
          { ALT: () => this.CONSUME2(Text) },
        ]),
      );
      return { kind: 'subprogram', name, parameters, returned, declarations, body };
    });
    this.take(';');
    return defined ? [defined] : [];
  });

  private readonly component = this.RULE('component', (): Declaration[] => {
    this.take('component');
    this.SUBRULE(this.identifier);
    this.OPTION(() => this.take('is'));
    this.interfaceClause('generic', 1);
    this.interfaceClause('port', 2);
    this.ending('component');
    return [];
  });

  protected interfaceClause(word: string, repeat: number): ObjectDeclaration[] {
    const listed = this.option(repeat, () => {
      const items = this.take(word) && this.subrule(repeat, this.interfaceList);
      return this.take(';', repeat) && items;
    });
    return listed ?? [];
  }

  private readonly interfaceList = this.RULE('interfaceList', (): ObjectDeclaration[] => {
    this.take('(');
    const items = this.separated(';', () => {
      const role = this.OPTION(() => this.CONSUME(ObjectClass).image.toLowerCase()) ?? '';
      return { ...this.SUBRULE(this.objects), role };
    });
    this.take(')');
    return items;
  });

  private readonly objects = this.RULE('objects', (): ObjectDeclaration => {
    const names = this.SUBRULE(this.identifiers);
    this.take(':');
    const mode = this.OPTION(() => this.CONSUME(Mode).image.toLowerCase()) ?? 'in';
    return {
      kind: 'object',
      role: '',
      mode,
      names,
      subtype: this.SUBRULE(this.subtype),
      initial: this.clause(':=', 1),
    };
  });

  private readonly subtype = this.RULE('subtype', (): Subtype => ({
    mark: this.SUBRULE(this.name),
    range: this.clause('range', 0),
  }));
}
