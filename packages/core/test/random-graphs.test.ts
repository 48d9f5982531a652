import {
  ApplicationContext,
  BeanCreationError,
  Component,
  Inject,
  Lifecycle,
  StartAbortedError,
  token,
} from '@vernal/core';
import fc from 'fast-check';
import { RecordingLogger, tick } from './support/context.js';

/** 0 is synchronous; otherwise the number of turns of the event loop that a step takes. */
const delay = fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 4 }));

const beanSpec = fc.record({
  /** Each number picks one of the beans before this one, which keeps the graph free of cycles. */
  needs: fc.array(fc.record({ pick: fc.nat(), via: fc.constantFrom('argument', 'dependsOn', 'field') }), {
    maxLength: 4,
  }),
  maker: fc.constantFrom('class', 'factory'),
  lazy: fc.boolean(),
  phase: fc.option(fc.integer({ min: -1, max: 1 }), { nil: undefined, freq: 2 }),
  delays: fc.record({ build: delay, init: delay, start: delay, stop: delay, destroy: delay }),
  /** Its place in the order of registration. */
  rank: fc.nat(),
});

const scenario = fc.record({
  beans: fc.array(beanSpec, { minLength: 1, maxLength: 14, size: 'max' }),
  mishap: fc.record({
    pick: fc.nat(),
    step: fc.constantFrom('build', 'init', 'start', 'stop', 'destroy'),
    kind: fc.constantFrom('throw', 'throw', 'close', 'none'),
  }),
});

type Scenario = typeof scenario extends fc.Arbitrary<infer T> ? T : never;
type Step = Scenario['mishap']['step'];

async function pause(turns: number) {
  for (let turn = 0; turn < turns; turn++) await tick();
}

/** Starts and closes the graph, and gives a journal of entries such as `begin init 3` and `end init 3`. */
async function play({ beans, mishap }: Scenario) {
  const context = new ApplicationContext({ getLogger: (name) => new RecordingLogger(name) });
  const tokens = beans.map((_, id) => token<object>(`bean${id}`));
  const needs = beans.map((spec, id) => (id > 0 ? spec.needs.map(({ pick, via }) => ({ id: pick % id, via })) : []));
  const journal: string[] = [];
  const injected = new Error('injected');
  let struck = false;
  let atWork = 0;

  function perform<T>(step: Step, id: number, result?: T, turns = beans[id]!.delays[step]) {
    const finish = () => {
      atWork--;
      if (mishap.kind !== 'none' && mishap.step === step && mishap.pick % beans.length === id) {
        struck = true;
        if (mishap.kind === 'close') void context.close();
        else throw injected;
      }
      journal.push(`end ${step} ${id}`);
      return result;
    };
    atWork++;
    journal.push(`begin ${step} ${id}`);
    return turns === 0 ? finish() : pause(turns).then(finish);
  }

  for (const id of [...beans.keys()].sort((a, b) => beans[a]!.rank - beans[b]!.rank)) {
    const { maker, lazy, phase } = beans[id]!;
    const through = (way: string) => needs[id]!.filter(({ via }) => via === way).map((need) => tokens[need.id]!);
    const options = {
      lazy,
      provides: [tokens[id]!],
      inject: through('argument') as [],
      dependsOn: through('dependsOn'),
    };
    class Node {
      constructor() {
        if (maker === 'class') perform('build', id, undefined, 0);
      }
      afterPropertiesSet = () => perform('init', id);
      start = () => perform('start', id);
      stop = () => perform('stop', id);
      [Symbol.asyncDispose] = () => perform('destroy', id);
    }
    through('field').forEach((dependency, index) => Inject(dependency)(Node.prototype, `field${index}`));
    if (phase !== undefined) Lifecycle({ phase })(Node);
    if (maker === 'factory') {
      context.beanFactory.registerFactory(Node, () => perform('build', id, new Node()) as Node, options);
    } else {
      Component(options)(Node);
      context.register(Node);
    }
  }

  const failure = await context.refresh().catch((error: unknown) => error);
  if (!failure) await context.close();
  const ending = { atWork, entries: journal.length, state: context.state };
  await pause(5);
  return { journal, needs, failure, injected, struck, ending, problems: context.shutdownProblems };
}

it('starts any graph in order and undoes exactly what it started, wherever a failure or a close strikes', async () => {
  const endings = new Set<string>();
  const property = fc.asyncProperty(scenario, async (input) => {
    const { journal, needs, failure, injected, struck, ending, problems } = await play(input);
    const { beans, mishap } = input;
    const has = (entry: string) => journal.includes(entry);
    const isBefore = (first: string, second: string) => has(first) && journal.indexOf(first) < journal.indexOf(second);
    const hasThrown = (step: Step, id: number) => has(`begin ${step} ${id}`) && !has(`end ${step} ${id}`);
    const isOverBefore = (step: Step, id: number, entry: string) =>
      isBefore(`${hasThrown(step, id) ? 'begin' : 'end'} ${step} ${id}`, entry);
    const below = (id: number): number[] => [...new Set(needs[id]!.flatMap((need) => [need.id, ...below(need.id)]))];
    const broken: string[] = [];
    const check = (holds: boolean, rule: string) => holds || broken.push(rule);

    check(new Set(journal).size === journal.length, 'no step runs twice');
    for (const [id, { lazy, phase }] of beans.entries()) {
      check(has(`begin destroy ${id}`) === has(`end init ${id}`), `${id} is destroyed if and only if it finished`);
      check(has(`begin stop ${id}`) === has(`end start ${id}`), `${id} is stopped if and only if it started`);
      if (has(`begin stop ${id}`)) check(isOverBefore('stop', id, `begin destroy ${id}`), `${id} stops first`);
      if (!failure && !lazy) check(has(`end init ${id}`), `${id} exists`);
      if (!failure && phase !== undefined) check(has(`end start ${id}`), `${id} has started`);
      for (const other of below(id)) {
        const after = (step: Step) => `begin ${step} ${other}`;
        if (has(`begin build ${id}`))
          check(isBefore(`end init ${other}`, `begin build ${id}`), `${id} follows ${other}`);
        if (has(`end init ${id}`)) check(isOverBefore('destroy', id, after('destroy')), `${other} outlives ${id}`);
        if (!has(`end start ${id}`) || beans[other]!.phase === undefined) continue;
        check(isBefore(`end start ${other}`, `begin start ${id}`), `${id} starts after ${other}`);
        check(isOverBefore('stop', id, after('stop')), `${id} stops before ${other}`);
      }
    }
    expect(broken).toEqual([]);
    expect(ending).toEqual({ atWork: 0, entries: journal.length, state: 'closed' });

    const isInStart = mishap.step !== 'stop' && mishap.step !== 'destroy';
    const outcome = struck ? `${mishap.kind} while ${isInStart ? 'starting' : 'closing'}` : 'undisturbed';
    endings.add(outcome);
    if (outcome === 'throw while starting')
      expect(failure instanceof BeanCreationError && failure.cause).toBe(injected);
    else if (outcome === 'close while starting') expect(failure).toBeInstanceOf(StartAbortedError);
    else expect(failure).toBeUndefined();
    expect(problems.map(({ cause }) => cause)).toEqual(outcome === 'throw while closing' ? [injected] : []);
  });

  await fc.assert(property, { seed: 20_260_101, numRuns: 300 });
  expect(endings.size).toBe(5);
});
