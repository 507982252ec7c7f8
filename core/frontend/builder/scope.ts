import { InputError, type Span } from '../../model/util/errors.ts';

/** The names that are visible at one place of a source. */
export class Scope<Entity> {
  private readonly outer: Scope<Entity> | undefined;
  private readonly entities = new Map<string, Entity>();
  private readonly offered = new Map<string, Entity>();

  constructor(outer?: Scope<Entity>) {
    this.outer = outer;
  }

  declare(name: string, entity: Entity, span: Span): void {
    if (this.entities.has(name)) {
      throw new InputError(`'${name}' is declared twice; give one of them another name`, span);
    }
    this.entities.set(name, entity);
  }

  /** What this scope itself declares. */
  get entries(): Iterable<[string, Entity]> {
    return this.entities;
  }

  /** Makes a name visible here unless this scope declares it too, as a package does. */
  offer(name: string, entity: Entity): void {
    this.offered.set(name, entity);
  }

  findOwn(name: string): Entity | undefined {
    return this.entities.get(name);
  }

  /** Declares a name, in place of any earlier declaration of it here. */
  set(name: string, entity: Entity): void {
    this.entities.set(name, entity);
  }

  find(name: string): Entity | undefined {
    return this.entities.get(name) ?? this.offered.get(name) ?? this.outer?.find(name);
  }
}
