import { resolveNameClashes } from '../collect/duplicates.js';
import { orderOfBean } from '../create/supply.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { hasMethod } from '../definitions/callbacks.js';
import { declaredOrderOf, methodHolderOf } from '../definitions/define.js';
import { ProblemsError } from '../support/errors/vernal-error.js';
import { ORDER, sortByOrder } from '../definitions/order.js';
import type { Plan } from '../plan/planned-bean.js';
import { createPlan } from '../plan/planner.js';
import type { ContextInternals } from './context-internals.js';
import { timed } from './timed.js';

const ALLOW_CYCLES = 'vernal.main.allow-circular-references';

type Callback = 'postProcessBeanDefinitionRegistry' | 'postProcessBeanFactory';

interface Processor {
  readonly bean: unknown;
  /** Absent for one that was added by hand. */
  readonly definition?: BeanDefinition;
}

/** The first two stages: collects the definitions, lets post-processors change them, and plans every bean. */
export async function prepare(parts: ContextInternals): Promise<Plan> {
  const { settings, registry } = parts;
  await timed(settings, 'collect', () => collect(parts));
  await timed(settings, 'post-process definitions', () => runPostProcessors(parts));
  // A selector, or a caller that did not await refresh(), may have registered more meanwhile.
  while (parts.collector.hasPending) await collect(parts);
  parts.isFrozen = true;
  return timed(settings, 'plan', () => plan(parts, registry.definitions, resolveNameClashes(registry, false)));
}

async function collect({ collector, registry, settings, watch }: ContextInternals): Promise<void> {
  if (collector.hasPending) {
    await watch.perform(
      'the scanning of files and the selection of imports',
      () => collector.collect(),
      undefined,
      false,
    );
  }
  if (settings.allowBeanDefinitionOverriding) resolveNameClashes(registry, true);
}

/** Plans these beans and what they use, or throws every problem found so far. */
function plan(parts: ContextInternals, roots: Iterable<BeanDefinition>, otherProblems: Error[] = []): Plan {
  const { context, settings, registry, collector, scopes, creator, tsyringe } = parts;
  const { environment } = context;
  tsyringe.reset();
  const { plan, problems } = createPlan(roots, {
    ...{
      registry,
      scopes,
      fallback: tsyringe,
      environment,
      getLogger: settings.getLogger,
      warnings: settings.warnings,
    },
    allowsFieldCycles: () =>
      settings.allowCircularReferences ?? environment.getProperty(ALLOW_CYCLES, Boolean) ?? false,
    switchedOff: () => collector.switchedOff,
    existing: (definition) => (creator.slots.get(definition)?.isReady ? creator.slotOf(definition).plan : undefined),
  });
  if (collector.problems.length + otherProblems.length + problems.length > 0) {
    throw new ProblemsError([...collector.problems, ...otherProblems, ...problems]);
  }
  creator.follow(plan);
  return plan;
}

/** Registry callbacks first, then the factory callbacks of those same processors, then the other factory callbacks. */
async function runPostProcessors(parts: ContextInternals): Promise<void> {
  const added: Processor[] = parts.postProcessors.map((bean) => ({ bean }));
  const isForRegistry = ({ bean }: Processor): boolean => hasMethod(bean, 'postProcessBeanDefinitionRegistry');
  const seen = new Set<BeanDefinition>();

  const forRegistry = added.filter(isForRegistry);
  await run(parts, forRegistry, 'postProcessBeanDefinitionRegistry');
  forRegistry.push(...(await runBeans(parts, 'postProcessBeanDefinitionRegistry', seen)));
  await run(parts, [...forRegistry, ...added.filter((each) => !isForRegistry(each))], 'postProcessBeanFactory');
  await runBeans(parts, 'postProcessBeanFactory', seen);
}

/** Those with an order are created and run before the rest exist, so that they can still change the rest's definitions. */
async function runBeans(parts: ContextInternals, callback: Callback, seen: Set<BeanDefinition>): Promise<Processor[]> {
  const done: Processor[] = [];
  for (;;) {
    const found = [...parts.registry.definitions].filter(
      (each) => hasMethod(methodHolderOf(each), callback) && !seen.has(each),
    );
    if (found.length === 0) return done;
    const ordered = found.filter(
      (each) => declaredOrderOf(each) !== undefined || ORDER in Object(methodHolderOf(each)),
    );
    const round = await create(parts, ordered.length > 0 ? ordered : found);
    for (const { definition } of round) seen.add(definition);
    done.push(...round);
    await run(parts, round, callback);
  }
}

async function create(parts: ContextInternals, definitions: readonly BeanDefinition[]): Promise<Required<Processor>[]> {
  const { creator, watch } = parts;
  plan(parts, definitions);
  const processors = [];
  for (const definition of definitions) {
    const creation = creator.start(creator.slotOf(definition));
    await watch.waitFor('a post-processor', () => creation.settled);
    processors.push({ definition, bean: creation.result });
  }
  return sortByOrder(processors, ({ definition, bean }) => orderOfBean(definition, bean));
}

async function run(parts: ContextInternals, processors: readonly Processor[], callback: Callback): Promise<void> {
  for (const { bean, definition } of processors) {
    if (!hasMethod(bean, callback)) continue;
    await parts.watch.perform(`${callback}()`, () => bean[callback](parts.beanFactory), definition);
    parts.registry.invalidate();
    await collect(parts);
  }
}
