// Finds what a program written against a released API report could no longer do under the current one.
// Each released signature becomes a type-level assertion about the current declaration, which TypeScript then checks.
// Type names in it mean the current types, so a change is reported once, at the declaration that has it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from './workspaces.mjs';

const OPTIONS = {
  ...{ target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext, lib: ['lib.esnext.d.ts'], strict: true },
  ...{ types: ['node'], typeRoots: [join(root, 'node_modules', '@types')], noEmit: true },
};

/**
 * Compares each report in one folder with the report of that name in another, and gives a sentence for each break.
 * `implementedByVernal` names interfaces that programs only receive, and that may therefore gain required members.
 */
export function findBreaks(releasedFolder, currentFolder, implementedByVernal = []) {
  const breaks = [];
  const files = new Map();
  for (const name of readdirSync(releasedFolder).filter((each) => each.endsWith('.api.md'))) {
    if (!existsSync(join(currentFolder, name))) {
      breaks.push(`${name}: the entry point is removed`);
      continue;
    }
    const [released, current] = [releasedFolder, currentFolder].map((folder) => readReport(join(folder, name)));
    const comparison = new Comparison(released, current, implementedByVernal);
    files.set(join(root, `${name}.d.ts`).replaceAll('\\', '/'), { name, comparison });
  }

  const host = ts.createCompilerHost(OPTIONS);
  const { readFile } = host;
  host.readFile = (path) => files.get(path)?.comparison.text ?? readFile(path);
  const program = ts.createProgram([...files.keys()], OPTIONS, host);
  for (const [path, { name, comparison }] of files) {
    const file = program.getSourceFile(path);
    const checker = program.getTypeChecker();
    const exported = new Set(checker.getExportsOfModule(checker.getSymbolAtLocation(file)).map((each) => each.name));
    const found = [
      ...comparison.releasedExports.filter((each) => !exported.has(each)).map((each) => `${each} is removed`),
      ...comparison.breaks,
      ...program.getSemanticDiagnostics(file).flatMap((diagnostic) => comparison.explain(diagnostic)),
    ];
    breaks.push(...[...new Set(found)].map((text) => `${name}: ${text}`));
  }
  return breaks;
}

/** The declarations and imports of a report, by name. */
function readReport(path) {
  const text = /```ts\n([^]*)```/.exec(readFileSync(path, 'utf8'))[1];
  const { statements } = ts.createSourceFile('report.d.ts', text, ts.ScriptTarget.Latest, true);
  const report = { text, names: new Map(), exports: [], reexportedModules: [] };
  const declare = (name, node) => report.names.set(name, [...(report.names.get(name) ?? []), node]);
  for (const statement of statements) {
    if (ts.isExportDeclaration(statement)) {
      if (statement.exportClause) report.exports.push(...statement.exportClause.elements.map(({ name }) => name.text));
      else report.reexportedModules.push(statement.moduleSpecifier.text);
    } else if (ts.isImportDeclaration(statement)) {
      const { name, namedBindings } = statement.importClause;
      declare((name ?? namedBindings.name ?? namedBindings.elements[0].name).text, statement);
    } else {
      const node = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
      declare(node.name.text, node);
      if (has(statement, ts.SyntaxKind.ExportKeyword)) report.exports.push(node.name.text);
    }
  }
  return report;
}

const has = (node, modifier) => node.modifiers?.some(({ kind }) => kind === modifier) ?? false;
const listOf = (nodes) => (nodes ?? []).map((node) => node.getText()).join(', ');
const inBrackets = (text) => (text ? `<${text}>` : '');
const isStatic = (member) => has(member, ts.SyntaxKind.StaticKeyword);
const keyOf = (member) => `${isStatic(member) ? 'static ' : ''}${member.name?.getText() ?? member.kind}`;

const changed = (nodes, now) => nodes.filter((node) => !now.some((each) => each.getText() === node.getText()));
const isChoice = (type) => type && ts.isUnionTypeNode(type) && type.types.every(ts.isLiteralTypeNode);

/** A signature as a function type. TypeScript compares the parameters of those strictly, and those of methods not. */
const functionType = ({ typeParameters, parameters, type }, result = type?.getText() ?? 'void') =>
  `${inBrackets(listOf(typeParameters))}(${listOf(parameters)}) => ${result}`;

/** The current report as a module, followed by one line for each assertion. */
class Comparison {
  breaks = [];
  #subjects = [];

  constructor(released, current, implementedByVernal) {
    this.releasedExports = released.exports;
    this.implementedByVernal = implementedByVernal;
    this.text = `${current.text}\nexport {};\ntype Assignable<From extends To, To> = From;\n`;
    for (const module of released.reexportedModules) {
      if (!current.reexportedModules.includes(module)) this.breaks.push(`the exports of ${module} are removed`);
    }
    for (const [name, nodes] of released.names) {
      const now = current.names.get(name);
      // A type that was never exported may go, but released signatures still refer to it.
      if (!now) for (const node of nodes) this.text += `${statementOf(node).replace(/^export /, '')}\n`;
      else for (const node of changed(nodes, now)) this.#compare(name, node, now);
    }
  }

  /** The break that a compiler error stands for. Errors in the report's own text are none. */
  explain({ start, messageText }) {
    const subject = this.#subjects.find(({ offset, end }) => offset <= start && start < end);
    const reason = ts.flattenDiagnosticMessageText(messageText, '\n').split('\n').at(-1).trim();
    return subject ? [`${subject.name} has changed: ${reason}`] : [];
  }

  #compare(name, node, now) {
    const parameters = (node.typeParameters ?? []).map((each) => each.getText().replace(/^(const|in|out) /, ''));
    const type = name + inBrackets((node.typeParameters ?? []).map((each) => each.name.text).join(', '));
    const assert = (subject, from, to) => this.#assert(subject, parameters, from, to);
    if (ts.isFunctionDeclaration(node)) this.#assert(name, [], `typeof ${name}`, functionType(node));
    else if (ts.isVariableDeclaration(node)) assert(name, `typeof ${name}`, (node.type ?? node.initializer).getText());
    else if (ts.isTypeAliasDeclaration(node)) assert(name, node.type.getText(), type);
    else if (node.members) {
      for (const base of node.heritageClauses?.flatMap(({ types }) => types) ?? []) assert(name, type, base.getText());
      const members = now.filter(({ kind }) => kind === node.kind).flatMap((each) => [...each.members]);
      for (const member of changed(node.members, members)) this.#compareMember({ name, type, node, assert }, member);
      this.#checkAddedMembers(name, node, members);
    }
  }

  #compareMember({ name, type, node, assert }, member) {
    const self = (text) => text.replace(/(=> |: )this\b(?!:)/g, `$1${type}`);
    if (ts.isConstructorDeclaration(member)) {
      const keyword = has(node, ts.SyntaxKind.AbstractKeyword) ? 'abstract new' : 'new';
      return assert(`new ${name}`, `typeof ${type}`, `${keyword} ${functionType(member, type)}`);
    }
    if (ts.isCallSignatureDeclaration(member)) return assert(`${name}()`, type, functionType(member));
    if (!member.name) return assert(name, type, `{ ${member.getText()} }`);

    const subject = `${name}.${member.name.getText()}`;
    const key = ts.isComputedPropertyName(member.name)
      ? `typeof ${member.name.expression.getText()}`
      : JSON.stringify(member.name.text);
    const owner = isStatic(member) ? `(typeof ${name})` : type;
    const now = `${owner}[${key}]`;
    const orUndefined = member.questionToken ? ' | undefined' : '';
    if (ts.isSetAccessor(member)) return assert(subject, member.parameters[0].type.getText(), now);
    if (member.parameters && !ts.isGetAccessor(member)) {
      return assert(subject, now, `(${self(functionType(member))})${orUndefined}`);
    }
    const released = `(${self((member.type ?? member.initializer).getText())})${orUndefined}`;
    // An option may come to accept more, and a list of literals may grow. Any other property must still be readable.
    const isMutable = !ts.isGetAccessor(member) && !has(member, ts.SyntaxKind.ReadonlyKeyword);
    const mayWiden = name.endsWith('Options') || (isMutable && member.questionToken) || isChoice(member.type);
    if (mayWiden || isMutable) assert(subject, released, now);
    if (!mayWiden) assert(subject, now, released);
  }

  /** A program's own implementation lacks a member that has become required. */
  #checkAddedMembers(name, node, members) {
    if (this.implementedByVernal.includes(name)) return;
    const isRequired = (member) =>
      ts.isInterfaceDeclaration(member.parent)
        ? member.name && !member.questionToken
        : has(member, ts.SyntaxKind.AbstractKeyword);
    const before = new Set(node.members.filter(isRequired).map(keyOf));
    for (const member of members.filter((each) => isRequired(each) && !before.has(keyOf(each)))) {
      this.breaks.push(`${name}.${member.name.getText()} has become required`);
    }
  }

  #assert(name, typeParameters, from, to) {
    const offset = this.text.length;
    this.text += `type Assertion${this.#subjects.length}${inBrackets(typeParameters.join(', '))} = Assignable<${from}, ${to}>;\n`;
    this.#subjects.push({ name, offset, end: this.text.length });
  }
}

function statementOf(node) {
  return (ts.isVariableDeclaration(node) ? node.parent.parent : node).getText();
}
