import {
  anyOf,
  AutoConfiguration,
  ConditionalOnBean,
  ConditionalOnMissingBean,
  ConditionalOnProperty,
  ConditionalOnSingleCandidate,
} from '@vernal/autoconfigure';
import { Bean, type Class, type ConditionAnnotation, Configuration, type ProblemsError, token } from '@vernal/boot';
import { ContextRunner } from '@vernal/test';
import fc from 'fast-check';

const TOKENS = ['A', 'B', 'C', 'D', 'E', 'F'].map((name) => token<unknown>(name));

type Rule =
  | { kind: 'bean' | 'missing' | 'single'; token: number }
  | { kind: 'property'; isSet: boolean }
  | { kind: 'any'; rules: Rule[] };

/** A class or a `@Bean` method, which provides one token. */
interface Model {
  token: number;
  rules: Rule[];
}

interface ClassModel extends Model {
  isAuto: boolean;
  methods: Model[];
}

const tokenIndex = fc.nat(TOKENS.length - 1);
const simpleRule: fc.Arbitrary<Rule> = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.record({ kind: fc.constantFrom('bean', 'missing', 'missing', 'single'), token: tokenIndex }),
  },
  fc.record({ kind: fc.constant('property'), isSet: fc.boolean() }),
);
const rule: fc.Arbitrary<Rule> = fc.oneof(
  { weight: 6, arbitrary: simpleRule },
  fc.record({ kind: fc.constant('any'), rules: fc.array(simpleRule, { minLength: 2, maxLength: 2 }) }),
);
const model = { token: tokenIndex, rules: fc.array(rule, { maxLength: 2 }) };
const classModel = fc.record({ ...model, isAuto: fc.boolean(), methods: fc.array(fc.record(model), { maxLength: 2 }) });
const scenario = fc.array(classModel, { minLength: 2, maxLength: 6 }).chain((models) => {
  const shuffle = fc.shuffledSubarray([...models.keys()], { minLength: models.length });
  return fc.record({ models: fc.constant(models), shuffles: fc.array(shuffle, { minLength: 3, maxLength: 3 }) });
});

function toCondition(rule: Rule): ConditionAnnotation {
  if (rule.kind === 'any') return anyOf(...rule.rules.map(toCondition));
  if (rule.kind === 'property') return ConditionalOnProperty(rule.isSet ? 'set' : 'unset');
  const decorator = {
    bean: ConditionalOnBean,
    missing: ConditionalOnMissingBean,
    single: ConditionalOnSingleCandidate,
  };
  return decorator[rule.kind](TOKENS[rule.token]!);
}

function toClass({ token, rules, isAuto, methods }: ClassModel, index: number): Class {
  const type = Object.defineProperty(class {}, 'name', { value: `C${index}` });
  methods.forEach((method, position) => {
    const [name, descriptor] = [`m${position}`, { value: () => ({}), writable: true, configurable: true }];
    Object.defineProperty(type.prototype, name, descriptor);
    for (const each of method.rules) toCondition(each)(type.prototype, name, descriptor);
    Bean(TOKENS[method.token]!)(type.prototype, name, descriptor);
  });
  for (const each of rules) toCondition(each)(type);
  (isAuto ? AutoConfiguration : Configuration)({ provides: [TOKENS[token]!] })(type);
  return type;
}

/** The labels of the beans that are on, or the codes of the problems. */
function start(classes: Class[]): Promise<{ on?: string[]; problems?: string[] }> {
  const runner = new ContextRunner().withProperties({ set: true }).withUserClasses(...classes);
  return runner.run(({ context, failure }) => {
    if (failure)
      return { problems: (failure as ProblemsError).problems.map((each) => Reflect.get(each, 'code')).sort() };
    const labels = context.beanFactory.getBeanDefinitions().map(({ label }) => label);
    return { on: labels.filter((label) => /^C\d/.test(label)).sort() };
  });
}

/** Asks each definition's conditions again, of the beans that are on without those that it declares itself. */
function expectedGiven(models: ClassModel[], on: string[]): string[] {
  const definitions = models.flatMap((each, index) => [
    { ...each, label: `C${index}`, owner: undefined },
    ...each.methods.map((method, position) => ({ ...method, label: `C${index}.m${position}`, owner: `C${index}` })),
  ]);
  const holds = (rule: Rule, self: string): boolean => {
    if (rule.kind === 'any') return rule.rules.some((each) => holds(each, self));
    if (rule.kind === 'property') return rule.isSet;
    const { length } = definitions.filter(
      ({ label, owner, token }) => token === rule.token && on.includes(label) && label !== self && owner !== self,
    );
    return { bean: length > 0, missing: length === 0, single: length === 1 }[rule.kind];
  };
  return definitions
    .filter(({ label, owner, rules }) => (!owner || on.includes(owner)) && rules.every((each) => holds(each, label)))
    .map(({ label }) => label)
    .sort();
}

test('every shuffle gives the same beans, and they are exactly those whose conditions hold', async () => {
  const seen = { started: 0, CONDITION_LOOP: 0, RIVAL_DEFAULTS: 0 };
  await fc.assert(
    fc.asyncProperty(scenario, async ({ models, shuffles }) => {
      const classes = models.map(toClass);
      const result = await start(classes);
      for (const shuffle of shuffles) expect(await start(shuffle.map((index) => classes[index]!))).toEqual(result);
      if (result.on) expect(result.on).toEqual(expectedGiven(models, result.on));
      for (const outcome of result.problems ?? ['started']) {
        expect(seen).toHaveProperty(outcome);
        seen[outcome as keyof typeof seen]++;
      }
    }),
    { seed: 20_240_404, numRuns: 500 },
  );
  // The sets are of every kind, and most of them start.
  expect(seen.started).toBeGreaterThan(350);
  expect(Math.min(seen.CONDITION_LOOP, seen.RIVAL_DEFAULTS)).toBeGreaterThan(0);
});
