import type { AnnotationUse } from '../../definitions/annotations/annotation.js';
import { describeUse } from '../../definitions/annotations/invalid-annotation-error.js';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import { type SourceToken, tokenize } from '../../support/source/tokenizer.js';
import { type Class, isClassSyntax, lineageOf } from '../../support/token.js';
import type { AnnotationPlan } from '../annotations/annotation-planner.js';
import type { Plan } from '../planned-bean.js';

type Tokens = readonly SourceToken[];
/** How `this.member` is used: as in `this.member()`, or in any other way that reads it. */
type MemberUse = 'call' | 'value';

const ASSIGNMENTS = new Set(['=', '??=', '||=', '&&=']);
/** The words before `(...) {` where that block runs at once. After any other, it is the body of a function. */
const BLOCK_KEYWORDS = new Set(['constructor', 'if', 'for', 'while', 'switch', 'catch']);

/** Warns of a constructor or a field initialiser that uses an injected field or an intercepted method too early. */
export function warnOfEarlyUses(plan: Plan, warnings: StartupWarnings): void {
  plan.forEach(({ definition, injections, annotations }) => {
    if (annotations) checkMethods(annotations, warnings);
    const { recipe } = definition;
    if (recipe.kind !== 'class' || typeof injections.at(-1)?.point !== 'object') return;
    const source = sourceWithoutMethods(recipe.type);
    for (const { point } of injections) {
      if (typeof point !== 'object' || typeof point.name !== 'string') continue;
      if (earlyUsesOf(point.name, recipe.type, source).length > 0) warnOfField(definition, point.name, warnings);
    }
  });
}

function checkMethods({ type, methods }: AnnotationPlan, warnings: StartupWarnings): void {
  if (methods.size === 0) return;
  for (const each of lineageOf(type).filter(isClassSyntax)) {
    const source = sourceWithoutMethods(each);
    for (const [name, bindings] of methods) {
      const found = typeof name === 'string' ? earlyUsesOf(name, each, source) : [];
      // An annotation on the class also covers the helpers of a constructor, for which it is hardly meant.
      const missed = bindings.find(({ use }) => found.includes('value') || (found.length > 0 && !use.isOnClass));
      if (missed) warnOfMethod(missed.use, found.includes('value') ? 'value' : 'call', warnings);
    }
  }
}

function warnOfField({ label, position }: BeanDefinition, field: string, warnings: StartupWarnings): void {
  warnings.add({
    code: 'FIELD_READ_BEFORE_INJECTION',
    message: `${label} reads its field ${field} while it is constructed, but fields are injected after the constructor.`,
    fix: `Take ${field} as a constructor parameter, or use it in a @PostConstruct method.`,
    position,
    label,
  });
}

function warnOfMethod(use: AnnotationUse, how: MemberUse, warnings: StartupWarnings): void {
  const name = String(use.method);
  const label = describeUse(use);
  const arrow = how === 'value' ? `, or write (...args) => this.${name}(...args)` : '';
  warnings.add({
    code: 'METHOD_USED_BEFORE_INTERCEPTION',
    message:
      `${label} is ${how === 'call' ? 'called' : 'bound or passed on'} while the bean is constructed. ` +
      `@${use.annotation.annotationName} does not apply to that, because interception begins after the constructor.`,
    fix: `Move that code to a @PostConstruct method${arrow}.`,
    position: use.position,
    label,
  });
}

function sourceOf(callable: unknown): string {
  return Function.prototype.toString.call(callable);
}

/** The source of a class without its public methods, which is enough for {@link mayRead} to clear most classes. */
function sourceWithoutMethods(type: Class): string {
  let source = sourceOf(type);
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(type.prototype))) {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is not called
    const method: unknown = member.value ?? member.get;
    if (name !== 'constructor' && typeof method === 'function') source = source.replace(sourceOf(method), '');
  }
  return source;
}

function earlyUsesOf(member: string, type: Class, source: string): MemberUse[] {
  if (!mayRead(source, member)) return [];
  return usesIn(tokenize(sourceOf(type)).findLast(({ text }) => text === '{')?.children ?? [], member);
}

/** A quick test that keeps a correct application from loading the tokenizer. */
function mayRead(source: string, member: string): boolean {
  const [, ...uses] = source.split(`this.${member}`);
  return uses.some((following) => !/^(?:[\w$]|\s*=(?!=))/.test(following));
}

/** Leaves out functions, which may run at any later time, and `this.member = wrap(this.member)`, which is kept. */
function usesIn(tokens: Tokens, member: string): MemberUse[] {
  const uses: MemberUse[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const { text, children } = tokens[index]!;
    const [dot, name, next = ''] = tokens.slice(index + 1, index + 4).map((token) => token.text);
    const isMember = text === 'this' && dot === '.' && name === member;
    if (text === '=>' || (isMember && ASSIGNMENTS.has(next))) index = endOfExpression(tokens, index);
    else if (isMember) uses.push(next === '(' ? 'call' : 'value');
    else if (!isFunctionBody(tokens, index)) uses.push(...usesIn(children, member));
  }
  return uses;
}

function endOfExpression(tokens: Tokens, start: number): number {
  const end = tokens.findIndex(({ text }, index) => index > start && (text === ',' || text === ';'));
  return end < 0 ? tokens.length : end;
}

function isFunctionBody(tokens: Tokens, index: number): boolean {
  const isBlock = tokens[index]!.text === '{' && tokens[index - 1]?.text === '(';
  return isBlock && !BLOCK_KEYWORDS.has(tokens[index - 2]?.text ?? '');
}
