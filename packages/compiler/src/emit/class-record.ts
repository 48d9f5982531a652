import type * as Ast from 'oxc-parser';
import { pathOf, type Scope } from '../types/scope.js';
import { type NamedShape, type Shape, unknown } from '../types/shape.js';
import type { TypeReader } from '../types/type-reader.js';
import {
  constructorOf,
  type Field,
  fieldsOf,
  isDecorated,
  methodsOf,
  type Parameter,
  parametersOf,
} from './members.js';
import type { References } from './references.js';
import type { FoundClass } from './survey.js';

/** The name of the static method that `@vernal/core` looks for. It changes if the record's format does. */
const RECORD_METHOD = 'vernal:types:1';

/**
 * Writes the static method that tells the container a class's types. A method exists before any decorator runs, under
 * both kinds of decorator, and costs nothing until it is called. No decorator is known by name: what might be a bean
 * is described, and the container reads the parts that it needs.
 */
export class ClassRecord {
  readonly #node: Ast.Class;
  readonly #scope: Scope;

  constructor(
    private readonly found: FoundClass,
    private readonly types: TypeReader,
    private readonly references: References,
  ) {
    this.#node = found.node;
    this.#scope = found.scope;
  }

  /** The method on one line, or nothing for a class of which there is nothing to say. */
  write(extraFields: readonly string[]): string {
    const fields = [...this.#constructorTypes(), ...this.#supertypes(), ...this.#members()];
    if (this.#node.decorators.length > 0) {
      fields.push('locate: (capture) => [capture()]', `isNested: ${this.found.isNested}`, ...extraFields);
    }
    if (fields.length === 0) return '';
    return ` /* istanbul ignore next -- @preserve */ static "${RECORD_METHOD}"() { return { ${fields.join(', ')} }; }`;
  }

  #constructorTypes(): string[] {
    const method = constructorOf(this.#node);
    if (!method) return [];
    const parameters = parametersOf(method);
    // Such a constructor passes its arguments on, as a mixin's does.
    if (parameters[0]?.isRest && this.#node.superClass) return [];
    return [`parameters: () => ${this.#list(this.#parameters(parameters, this.#scope))}`];
  }

  #supertypes(): string[] {
    const supertypes = this.types.implementedBy(this.#node);
    return supertypes.length > 0 ? [`supertypes: () => ${this.#list(supertypes)}`] : [];
  }

  #members(): string[] {
    const own = constructorOf(this.#node);
    // Settings are bound to any field of a class that can be built without arguments.
    const mayHoldSettings = !own || parametersOf(own).length === 0;
    const methods = methodsOf(this.#node).filter((each) => each !== own && isDecorated(each));
    const fields = fieldsOf(this.#node).filter((each) => isDecorated(each) || (mayHoldSettings && isBindable(each)));
    const entries = [
      ...methods.map((each) => this.#entry(each, this.#method(each))),
      ...fields.map((each) => this.#entry(each, this.#field(each))),
    ].filter(Boolean);
    return entries.length > 0 ? [`members: { ${entries.join(', ')} }`] : [];
  }

  #entry(member: Ast.MethodDefinition | Field, fields: string | undefined): string | undefined {
    const { key } = member;
    if (fields === undefined) return undefined;
    const name = member.computed ? undefined : nameOfKey(key);
    if (name !== undefined)
      return `[${JSON.stringify((member.static ? 'static ' : '') + name)}]: () => ({ ${fields} })`;
    const path = member.static ? undefined : pathOf(key);
    return path && `[${path.join('.')}]: () => ({ ${fields} })`;
  }

  #method(method: Ast.MethodDefinition): string | undefined {
    const scope = this.#scope.enter(method.value);
    const parameters = this.#parameters(parametersOf(method), scope);
    if (method.kind === 'set') return `type: ${this.references.write(parameters[0]!)}`;
    const annotation = method.value.returnType?.typeAnnotation;
    const result = annotation ? this.types.read(annotation, scope) : unknown('the method declares no return type');
    const bean = namedIn(result);
    const supertypes = bean ? this.types.supertypesOf(bean) : [];
    return `parameters: ${this.#list(parameters)}, type: ${this.references.write(result)}, supertypes: ${this.#list(supertypes)}`;
  }

  #field(field: Field): string | undefined {
    const shape = this.#shapeOf(field.typeAnnotation?.typeAnnotation, field.optional ?? false, this.#scope);
    return isDecorated(field) || isSetting(shape) ? `type: ${this.references.write(shape)}` : undefined;
  }

  #parameters(parameters: readonly Parameter[], scope: Scope): Shape[] {
    return parameters.flatMap(({ annotation, isOptional, isRest }) => {
      const shape = this.#shapeOf(annotation, isOptional, scope);
      if (!isRest) return [shape];
      // As with emitted types, a rest parameter takes one bean.
      return shape.kind === 'array' && shape.of.kind === 'named' ? [shape.of] : [];
    });
  }

  #shapeOf(annotation: Ast.TSType | undefined, isOptional: boolean, scope: Scope): Shape {
    const shape = annotation ? this.types.read(annotation, scope) : unknown('it has no type annotation');
    return isOptional && shape.kind !== 'optional' ? { kind: 'optional', of: shape } : shape;
  }

  #list(shapes: readonly Shape[]): string {
    return `[${shapes.map((shape) => this.references.write(shape)).join(', ')}]`;
  }
}

function nameOfKey(key: Ast.PropertyKey): string | undefined {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' ? key.name : key.type === 'Literal' ? String(key.value) : undefined;
}

function isBindable(field: Field): boolean {
  return !field.static && !field.computed && !field.declare && field.key.type !== 'PrivateIdentifier';
}

function isSetting(shape: Shape): boolean {
  if (shape.kind === 'array' || shape.kind === 'optional' || shape.kind === 'record') return isSetting(shape.of);
  return shape.kind === 'primitive' || shape.kind === 'literals' || (shape.kind === 'named' && shape.id === undefined);
}

/** The type of the bean that a method with this result makes. */
function namedIn(shape: Shape): NamedShape | undefined {
  if (shape.kind === 'promise' || shape.kind === 'optional') return namedIn(shape.of);
  return shape.kind === 'named' ? shape : undefined;
}
