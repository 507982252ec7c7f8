import { InputError, type Span } from '../model/errors.ts';

/** The names that are visible at one place of a source. */
export class Scope<Entity> {
  private readonly outer: Scope<Entity> | undefined;
  private readonly entities = new Map<string, Entity>();

  constructor(outer?: Scope<Entity>) {
    this.outer = outer;
  }

  declare(name: string, entity: Entity, span: Span): void {
    if (this.entities.has(name)) {
      throw new InputError(`'${name}' is declared twice; give one of them another name`, span);
    }
    this.entities.set(name, entity);
  }

  find(name: string): Entity | undefined {
    return this.entities.get(name) ?? this.outer?.find(name);
  }
}
