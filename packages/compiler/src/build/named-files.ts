import { dirname, resolve, sep } from 'node:path';
import type * as Ast from 'oxc-parser';
import { loadParser } from '../types/parse.js';

/** A path, or the start of one whose rest is computed when the code runs. */
interface Location {
  readonly path: string;
  readonly isWhole: boolean;
  /** Whether the code wrote a part of it out, and did not only ask where its module lies. */
  readonly isNamed: boolean;
}

/** The text that an expression starts with, as far as that is written out. */
export interface TextStart {
  readonly text: string;
  readonly isWhole: boolean;
}

/** The files and folders that a module names with a path from its own location. */
export function findNamedFiles(program: Ast.Program, file: string): string[] {
  const constants = new Map<string, Ast.Expression>();
  const candidates: Ast.Node[] = [];
  const note = (node: Ast.Node): void => void candidates.push(node);
  new (loadParser().Visitor)({
    VariableDeclarator({ id, init }) {
      if (id.type === 'Identifier' && init && !constants.has(id.name)) constants.set(id.name, init);
    },
    ...{ CallExpression: note, NewExpression: note, TemplateLiteral: note, BinaryExpression: note },
  }).visit(program);

  const reader = new LocationReader(file, constants);
  // In `a + b + c`, `a + b` is only on the way to what is named.
  const inner = new Set<Ast.Node>(
    candidates.flatMap((node) => (node.type === 'BinaryExpression' && node.operator === '+' ? [node.left] : [])),
  );
  const paths = candidates.flatMap((node) => {
    const location = inner.has(node) ? undefined : reader.read(node);
    return location?.isNamed ? [location.path] : [];
  });
  return [...new Set(paths)];
}

/** The start of the text that an expression gives. */
export function startOfText(node: Ast.Node): TextStart {
  return startOf(partsOf(node));
}

function startOf(parts: readonly (string | Ast.Node)[]): TextStart {
  let text = '';
  for (const part of parts) {
    if (typeof part !== 'string') return { text, isWhole: false };
    text += part;
  }
  return { text, isWhole: true };
}

/** The name of the function that is called, also as `path.join` and as the `(0, path.join)` of CommonJS output. */
export function calleeNameOf(node: Ast.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'SequenceExpression') return calleeNameOf(node.expressions.at(-1)!);
  return node.type === 'MemberExpression' && !node.computed ? node.property.name : undefined;
}

/** The pieces that a template or `+` puts together. */
function partsOf(node: Ast.Node): (string | Ast.Node)[] {
  if (node.type === 'Literal' && typeof node.value === 'string') return [node.value];
  if (node.type === 'BinaryExpression' && node.operator === '+') return [node.left, node.right].flatMap(partsOf);
  if (node.type !== 'TemplateLiteral') return [node];
  return node.quasis
    .flatMap(({ value }, index) => [value.cooked ?? '', ...node.expressions.slice(index, index + 1).flatMap(partsOf)])
    .filter((part) => part !== '');
}

/** Works out the paths that expressions give. A file URL counts as its path. */
class LocationReader {
  readonly #following = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly constants: ReadonlyMap<string, Ast.Expression>,
  ) {}

  read(node: Ast.Node | undefined): Location | undefined {
    switch (node?.type) {
      case 'Identifier':
        return this.#readName(node.name);
      case 'MemberExpression':
        return this.#readMember(node);
      case 'NewExpression': {
        const base = calleeNameOf(node.callee) === 'URL' ? this.read(node.arguments[1]) : undefined;
        return base && append({ ...base, path: dirname(base.path) }, startOfText(node.arguments[0]!));
      }
      case 'CallExpression':
        return this.#readCall(node);
      case 'BinaryExpression':
      case 'TemplateLiteral':
        return this.#readText(node);
      default:
        return undefined;
    }
  }

  #own(name: string | undefined): Location | undefined {
    const path = name === 'dirname' ? dirname(this.file) : name === 'filename' || name === 'url' ? this.file : '';
    return path ? { path, isWhole: true, isNamed: false } : undefined;
  }

  #readName(name: string): Location | undefined {
    if (name === '__dirname' || name === '__filename') return this.#own(name.slice(2));
    if (this.#following.has(name)) return undefined;
    this.#following.add(name);
    const location = this.read(this.constants.get(name));
    this.#following.delete(name);
    return location;
  }

  #readMember(node: Ast.MemberExpression): Location | undefined {
    const name = calleeNameOf(node);
    if (node.object.type === 'MetaProperty') return this.#own(name);
    return name === 'pathname' || name === 'href' ? this.read(node.object) : undefined;
  }

  #readCall({ callee, arguments: [first, ...rest] }: Ast.CallExpression): Location | undefined {
    const name = calleeNameOf(callee) ?? '';
    const owner = callee.type === 'MemberExpression' ? callee.object : undefined;
    if (first && name === 'resolve' && owner && (owner.type === 'MetaProperty' || calleeNameOf(owner) === 'require')) {
      const start = startOfText(first);
      return start.text.startsWith('.') ? append(this.#own('dirname')!, start) : undefined;
    }
    if (!/^(dirname|fileURLToPath)$|join|resolve/i.test(name)) return undefined;
    const base = this.read(first);
    if (!base?.isWhole || name === 'fileURLToPath') return base;
    if (name === 'dirname') return { path: dirname(base.path), isWhole: true, isNamed: false };
    return rest.reduce((location, segment) => append(location, startOfText(segment)), base);
  }

  #readText(node: Ast.Node): Location | undefined {
    const [first, ...rest] = partsOf(node);
    if (first === node || typeof first !== 'object') return undefined;
    const base = this.read(first);
    return base && append(base, startOf(rest));
  }
}

/** Of a text that goes on with something computed, the whole folders count. */
function append(base: Location, { text, isWhole }: TextStart): Location {
  if (!base.isWhole) return base;
  const known = (isWhole ? text : text.slice(0, text.lastIndexOf('/') + 1)).replace(/^\/+/, '');
  return { path: resolve(base.path + sep + known), isWhole, isNamed: base.isNamed || known !== '' };
}
