import type { BeanDefinition } from '../../definitions/bean-definition.js';
import type { Plan } from '../../plan/planned-bean.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import { type SourceToken, tokenize } from '../../support/source/tokenizer.js';
import type { Class } from '../../support/token.js';

const ASSIGNMENTS = new Set(['=', '??=', '||=', '&&=']);

/** Warns of each injected field that a constructor or a field initialiser reads, since it is not injected by then. */
export function warnOfEarlyFieldReads(plan: Plan, warnings: StartupWarnings): void {
  plan.forEach(({ definition, injections }) => {
    const { recipe } = definition;
    if (recipe.kind !== 'class' || typeof injections.at(-1)?.point !== 'object') return;
    const source = sourceBeforeMethods(recipe.type);
    for (const { point } of injections) {
      if (typeof point !== 'object' || typeof point.name !== 'string') continue;
      if (mayRead(source, point.name) && readsDuringConstruction(source, point.name)) {
        warn(definition, point.name, warnings);
      }
    }
  });
}

function warn({ label, position }: BeanDefinition, field: string, warnings: StartupWarnings): void {
  warnings.add({
    code: 'FIELD_READ_BEFORE_INJECTION',
    message: `${label} reads its field ${field} while it is constructed, but fields are injected after the constructor.`,
    fix: `Take ${field} as a constructor parameter, or use it in a @PostConstruct method.`,
    position,
    label,
  });
}

/** The source of a class up to its first method or nested function. Code from there on may run at any later time. */
function sourceBeforeMethods(type: Class): string {
  const source = Function.prototype.toString.call(type);
  let end = source.search(/=>|\bfunction\b|$/);
  const prototype = type.prototype as object;
  const firstName = Object.getOwnPropertyNames(prototype).find((name) => name !== 'constructor');
  const member = firstName === undefined ? undefined : Reflect.getOwnPropertyDescriptor(prototype, firstName);
  const method: unknown = member?.value ?? member?.get ?? member?.set;
  if (typeof method === 'function') {
    const start = source.indexOf(Function.prototype.toString.call(method));
    if (start >= 0) end = Math.min(end, start);
  }
  return source.slice(0, end);
}

/** A quick test that keeps a correct application from loading the tokenizer. */
function mayRead(source: string, field: string): boolean {
  const [, ...uses] = source.split(`this.${field}`);
  return uses.some((following) => !/^(?:[\w$]|\s*=(?!=))/.test(following));
}

function readsDuringConstruction(source: string, field: string): boolean {
  const body = tokenize(source).findLast(({ text }) => text === '{')?.children ?? [];
  const isOtherMethodBody = (token: SourceToken, index: number): boolean =>
    token.text === '{' && body[index - 1]?.text === '(' && body[index - 2]?.text !== 'constructor';
  return reads(
    body.filter((token, index) => !isOtherMethodBody(token, index)),
    field,
  );
}

function reads(tokens: readonly SourceToken[], field: string): boolean {
  return tokens.some((token, index) => {
    if (token.kind === 'group') return reads(token.children, field);
    const [dot, name, next] = tokens.slice(index + 1, index + 4).map(({ text }) => text);
    return token.text === 'this' && dot === '.' && name === field && !ASSIGNMENTS.has(next ?? '');
  });
}
