import type * as Ast from 'oxc-parser';
import type { Shape } from './shape.js';

/** What a declaration extends and implements. An alias extends what it stands for, and each part of an intersection. */
export function heritageOf(node: Ast.Node): { type: Ast.Node; isBaseClass?: boolean }[] {
  switch (node.type) {
    case 'ClassDeclaration':
    case 'ClassExpression':
      return [
        ...(node.implements ?? []).map(({ expression }) => ({ type: expression })),
        ...(node.superClass ? [{ type: node.superClass, isBaseClass: true }] : []),
      ];
    case 'TSInterfaceDeclaration':
      return node.extends.map(({ expression }) => ({ type: expression }));
    case 'TSTypeAliasDeclaration': {
      const target = node.typeAnnotation;
      return (target.type === 'TSIntersectionType' ? target.types : [target]).map((type) => ({ type }));
    }
    default:
      return [];
  }
}

/** The shape of a literal type. */
export function literalOf(node: Ast.Node): Shape | undefined {
  if (node.type === 'TemplateLiteral') return { kind: 'primitive', name: 'string' };
  if (node.type === 'UnaryExpression' && node.argument.type === 'Literal' && typeof node.argument.value === 'number') {
    return { kind: 'literals', values: [node.operator === '-' ? -node.argument.value : node.argument.value] };
  }
  const value = node.type === 'Literal' ? node.value : undefined;
  if (typeof value === 'boolean') return { kind: 'primitive', name: 'boolean' };
  return typeof value === 'string' || typeof value === 'number' ? { kind: 'literals', values: [value] } : undefined;
}

/** An enum of strings is the list of those. Any other is a number. */
export function enumOf({ body }: Ast.TSEnumDeclaration): Shape {
  const values = body.members.map(({ initializer }) =>
    initializer?.type === 'Literal' ? initializer.value : undefined,
  );
  if (values.length > 0 && values.every((value) => typeof value === 'string')) return { kind: 'literals', values };
  return { kind: 'primitive', name: values.some((value) => typeof value === 'string') ? 'string' : 'number' };
}
