import { resolveNameClashes } from '../../collect/duplicates.js';
import { promiseOfHook } from '../../create/awaiting.js';
import { warnOfEarlyUses } from '../../plan/checks/early-uses.js';
import { warnOfTestedProxies } from '../../plan/checks/tested-proxies.js';
import { orderOfBean } from '../../create/dependency-value.js';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { hasMethod } from '../../definitions/callbacks.js';
import { declaredOrderOf, methodHolderOf } from '../../definitions/define.js';
import { ProblemsError } from '../../support/errors/vernal-error.js';
import { ORDER, sortByOrder } from '../../definitions/order.js';
import type { Plan } from '../../plan/planned-bean.js';
import { warnOfOtherFrameworks } from '../../plan/checks/other-frameworks.js';
import { createPlan } from '../../plan/planner.js';
import type { ContextSettings } from '../context-settings.js';
import type { Environment } from '../../environment/environment.js';
import type { Registry } from '../../definitions/registry.js';
import { loadDependencyTypes } from '../../collect/link-types.js';
import type { Collector } from '../../collect/collector.js';
import type { ScopeRegistry } from '../../create/scopes/scope-registry.js';
import type { BeanCreator } from '../../create/bean-creator.js';
import type { StartupMonitor } from './startup-monitor.js';
import type { TsyringeBridge } from '../../plan/tsyringe/bridge.js';
import type { DefaultBeanFactory } from '../default-bean-factory.js';

/** The components of a context that collect and plan its beans. */
export interface PlanningInputs {
  readonly settings: ContextSettings;
  readonly environment: Environment;
  readonly registry: Registry;
  readonly collector: Collector;
  readonly scopes: ScopeRegistry;
  readonly creator: BeanCreator;
  readonly monitor: StartupMonitor;
  readonly tsyringe: TsyringeBridge;
  readonly beanFactory: DefaultBeanFactory;
  readonly postProcessors: readonly object[];
}

const ALLOW_CYCLES = 'vernal.main.allow-circular-references';

const incompletePlans = new WeakMap<Error, Plan>();

type Callback = 'postProcessBeanDefinitionRegistry' | 'postProcessBeanFactory';

interface Processor {
  readonly bean: unknown;
  /** Absent for a post-processor that is not a bean. */
  readonly definition?: BeanDefinition;
}

/** The first half of `refresh()`: collects the definitions, lets post-processors change them, and plans every bean. */
export async function planBeans(inputs: PlanningInputs): Promise<Plan> {
  const { monitor, registry } = inputs;
  await monitor.phase('collect', () => collect(inputs));
  await monitor.phase('post-process definitions', () => runPostProcessors(inputs));
  // A selector, or a caller that did not await refresh(), may have registered more meanwhile.
  while (inputs.collector.hasPending) await collect(inputs);
  inputs.beanFactory.isFrozen = true;
  checkForMistakes(inputs);
  return monitor.phase('plan', async () => {
    try {
      return await plan(inputs, registry.definitions, [
        ...inputs.environment.requiredPropertyProblems(),
        ...inputs.beanFactory.problems,
        ...resolveNameClashes(registry, false),
      ]);
    } finally {
      inputs.settings.afterPlanning?.();
    }
  });
}

/** The plan of every bean, without what could not be resolved, if {@link planBeans} got that far before it threw. */
export function incompletePlanOf(error: unknown): Plan | undefined {
  return error instanceof Error ? incompletePlans.get(error) : undefined;
}

/** The checks that need the final definitions, but not the plan. */
function checkForMistakes({ collector, registry, settings, tsyringe }: PlanningInputs): void {
  collector.checkDecorators();
  warnOfOtherFrameworks(registry.definitions, settings.warnings);
  tsyringe.checkMigration();
}

async function collect({ collector, registry, settings, monitor }: PlanningInputs): Promise<void> {
  if (collector.hasPending) {
    await monitor.perform('the scanning of files and the selection of imports', () => collector.collect(), {
      followAwaits: false,
    });
  }
  await monitor.perform('the files that declare implemented classes to load', () => collector.linkSupertypes(), {
    followAwaits: false,
  });
  if (settings.allowBeanDefinitionOverriding) resolveNameClashes(registry, true);
}

/** Plans these beans and what they use, or throws every problem found so far. */
async function plan(
  inputs: PlanningInputs,
  roots: Iterable<BeanDefinition>,
  otherProblems: Error[] = [],
): Promise<Plan> {
  const { environment, settings, registry, collector, scopes, creator, tsyringe } = inputs;
  await inputs.monitor.perform(
    'the files that declare injected classes to load',
    () => loadDependencyTypes(registry.definitions),
    {
      followAwaits: false,
    },
  );
  tsyringe.reset();
  const { plan, problems, validations } = createPlan(roots, {
    registry,
    scopes,
    annotations: creator.annotations,
    fallback: tsyringe,
    environment,
    getLogger: settings.getLogger,
    warnings: settings.warnings,
    allowsFieldCycles: () =>
      settings.allowCircularReferences ?? environment.getProperty(ALLOW_CYCLES, Boolean) ?? false,
    switchedOff: () => collector.switchedOff,
    existing: (definition) =>
      creator.holders.get(definition)?.isReady ? creator.holderOf(definition).plan : undefined,
  });
  warnOfEarlyUses(plan, settings.warnings);
  warnOfTestedProxies(plan, settings.warnings);
  const found = [...collector.problems, ...otherProblems, ...problems];
  if (validations.length > 0) {
    await inputs.monitor.perform('the validation of settings', async () => {
      found.push(...(await Promise.all(validations)).flat());
    });
  }
  if (found.length > 0) {
    const error = new ProblemsError(found);
    // Until the definitions are frozen, only post-processors are planned.
    if (inputs.beanFactory.isFrozen) incompletePlans.set(error, plan);
    throw error;
  }
  creator.applyPlan(plan);
  return plan;
}

/** Registry callbacks first, then the factory callbacks of those same processors, then the other factory callbacks. */
async function runPostProcessors(inputs: PlanningInputs): Promise<void> {
  const added: Processor[] = inputs.postProcessors.map((bean) => ({ bean }));
  const isForRegistry = ({ bean }: Processor): boolean => hasMethod(bean, 'postProcessBeanDefinitionRegistry');
  const seen = new Set<BeanDefinition>();

  const forRegistry = added.filter(isForRegistry);
  await callProcessors(inputs, forRegistry, 'postProcessBeanDefinitionRegistry');
  forRegistry.push(...(await runProcessorBeans(inputs, 'postProcessBeanDefinitionRegistry', seen)));
  await callProcessors(
    inputs,
    [...forRegistry, ...added.filter((each) => !isForRegistry(each))],
    'postProcessBeanFactory',
  );
  await runProcessorBeans(inputs, 'postProcessBeanFactory', seen);
}

/** Post-processors with an order run before the others are created, so they can still change the others' definitions. */
async function runProcessorBeans(
  inputs: PlanningInputs,
  callback: Callback,
  seen: Set<BeanDefinition>,
): Promise<Processor[]> {
  const done: Processor[] = [];
  for (;;) {
    const found = [...inputs.registry.definitions].filter(
      (each) => hasMethod(methodHolderOf(each), callback) && !seen.has(each),
    );
    if (found.length === 0) return done;
    const ordered = found.filter(
      (each) => declaredOrderOf(each) !== undefined || ORDER in Object(methodHolderOf(each)),
    );
    const round = await createProcessors(inputs, ordered.length > 0 ? ordered : found);
    for (const { definition } of round) seen.add(definition);
    done.push(...round);
    await callProcessors(inputs, round, callback);
  }
}

async function createProcessors(
  inputs: PlanningInputs,
  definitions: readonly BeanDefinition[],
): Promise<Required<Processor>[]> {
  const { creator, monitor } = inputs;
  await plan(inputs, definitions);
  const processors = [];
  for (const definition of definitions) {
    const creation = creator.start(creator.holderOf(definition));
    await monitor.waitFor('a post-processor', () => creation.settled);
    processors.push({ definition, bean: creation.result });
  }
  return sortByOrder(processors, ({ definition, bean }) => orderOfBean(definition, bean));
}

async function callProcessors(
  inputs: PlanningInputs,
  processors: readonly Processor[],
  callback: Callback,
): Promise<void> {
  for (const { bean, definition } of processors) {
    if (!hasMethod(bean, callback)) continue;
    await inputs.monitor.perform(
      `${callback}()`,
      () => promiseOfHook(bean[callback](inputs.beanFactory), bean, inputs.creator),
      { definition },
    );
    inputs.registry.invalidate();
    await collect(inputs);
  }
}
