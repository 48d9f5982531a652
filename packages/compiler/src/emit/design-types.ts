import type MagicString from 'magic-string';
import type * as Ast from 'oxc-parser';
import type { Scope } from '../types/scope.js';
import { primitiveOf, type Shape } from '../types/shape.js';
import type { TypeReader } from '../types/type-reader.js';
import { fieldsOf, isDecorated, methodsOf, parametersOf } from './members.js';
import type { FoundClass } from './survey.js';

const HOLDER = '__vernalDesign';
const WRITTEN_AS = { array: 'Array', provider: 'Function', promise: 'Promise', record: 'Object', unknown: 'Object' };
const NAMING_TYPES = ['TSTypeReference', 'TSUnionType', 'TSIntersectionType', 'TSImportType'];

/**
 * Makes `emitDecoratorMetadata` give what `tsc` gives, for the libraries that read it. SWC emits it from one file
 * alone, so it would import interfaces as values and read classes that an import cycle has not yet defined. Each
 * annotation is therefore replaced by one that is safe to evaluate.
 */
export class DesignTypes {
  readonly #getters = new Map<string, string>();

  constructor(
    private readonly code: MagicString,
    private readonly strictNullChecks: boolean,
    /** Gains the names whose imports the metadata keeps. */
    private readonly usedNames: Set<string>,
  ) {}

  /** What the replaced annotations need at the top of the file. */
  get declaration(): string {
    const getters = Array.from(this.#getters, ([value, name]) => `get ${name}() { try { return ${value}; } catch {} }`);
    return getters.length > 0 ? `var ${HOLDER} = { ${getters.join(', ')} };` : '';
  }

  /** Replaces the annotations of a class from which metadata is emitted. */
  rewrite({ node, scope }: FoundClass, types: TypeReader): void {
    const replace = (annotation: Ast.TSType | undefined, where: Scope): void => {
      if (!annotation || !NAMING_TYPES.includes(annotation.type)) return;
      const text = this.#isNullable(annotation) ? 'Object' : this.#textOf(types.read(annotation, where));
      if (text) this.code.overwrite(annotation.start, annotation.end, text);
    };
    for (const method of methodsOf(node)) {
      if (!isDecorated(method) && !(method.kind === 'constructor' && node.decorators.length > 0)) continue;
      const inner = scope.enter(method.value);
      for (const { annotation, isRest } of parametersOf(method)) {
        replace(isRest && annotation?.type === 'TSArrayType' ? annotation.elementType : annotation, inner);
      }
      replace(method.value.returnType?.typeAnnotation, inner);
    }
    for (const field of fieldsOf(node).filter(isDecorated)) replace(field.typeAnnotation?.typeAnnotation, scope);
  }

  #isNullable(node: Ast.TSType): boolean {
    if (!this.strictNullChecks || node.type !== 'TSUnionType') return false;
    return node.types.some(({ type }) => type === 'TSNullKeyword' || type === 'TSUndefinedKeyword');
  }

  /** It gives nothing for an annotation that can stay. */
  #textOf(shape: Shape): string | undefined {
    if (shape.kind === 'optional') return this.strictNullChecks ? 'Object' : this.#textOf(shape.of);
    if (shape.kind === 'primitive' || shape.kind === 'literals') return primitiveOf(shape) ?? 'Object';
    if (shape.kind !== 'named') return WRITTEN_AS[shape.kind];
    const { id, value, declared } = shape;
    if (id !== undefined || !value?.path) return 'Object';
    const text = value.path.join('.');
    if (declared?.scope.parent && !value.route) return text;
    this.usedNames.add(value.path[0]!);
    if (!this.#getters.has(text)) this.#getters.set(text, `type${this.#getters.size}`);
    return `${HOLDER}.${this.#getters.get(text)}`;
  }
}
