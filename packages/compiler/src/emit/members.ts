import type * as Ast from 'oxc-parser';

/** A field, with or without `accessor`. */
export type Field = Ast.PropertyDefinition | Ast.AccessorProperty;

/** A parameter, whichever way it is written. */
export interface Parameter {
  readonly annotation: Ast.TSType | undefined;
  readonly isOptional: boolean;
  readonly isRest: boolean;
  readonly isDecorated: boolean;
}

/** The methods and accessors of a class that have a body, and its constructor. */
export function methodsOf({ body }: Ast.Class): Ast.MethodDefinition[] {
  return body.body.filter(
    (member): member is Ast.MethodDefinition => member.type === 'MethodDefinition' && member.value.body !== null,
  );
}

/** The constructor that a class has itself. */
export function constructorOf(node: Ast.Class): Ast.MethodDefinition | undefined {
  return methodsOf(node).find(({ kind }) => kind === 'constructor');
}

/** The fields that a class has itself. */
export function fieldsOf({ body }: Ast.Class): Field[] {
  return body.body.filter(
    (member): member is Field => member.type === 'PropertyDefinition' || member.type === 'AccessorProperty',
  );
}

/** The parameters that a method is called with, so without `this`. */
export function parametersOf({ value }: Ast.MethodDefinition): Parameter[] {
  return value.params
    .filter((node) => node.type !== 'Identifier' || node.name !== 'this')
    .map((node) => {
      const inner = node.type === 'TSParameterProperty' ? node.parameter : node;
      const target = inner.type === 'AssignmentPattern' ? inner.left : inner;
      return {
        annotation: target.typeAnnotation?.typeAnnotation,
        isOptional: target.optional ?? false,
        isRest: node.type === 'RestElement',
        isDecorated: [node, inner, target].some(({ decorators }) => decorators?.length),
      };
    });
}

/** Whether a member, or one of its parameters, has a decorator. */
export function isDecorated(member: Ast.MethodDefinition | Field): boolean {
  if (member.decorators.length > 0) return true;
  return member.type === 'MethodDefinition' && parametersOf(member).some((parameter) => parameter.isDecorated);
}
