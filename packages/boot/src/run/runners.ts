import { type ApplicationContext, type BeanDefinition, UsageError } from '@vernal/core';
import { hasMethod, referTo } from '@vernal/core/internal';
import { ApplicationRunner } from '../api/decorators/runner.js';
import type { Run } from './run.js';

/** Calls the runners in order, for as long as the context is running. */
export async function callRunners({ args, watch }: Run, context: ApplicationContext): Promise<void> {
  const isRunning = (): boolean => context.state === 'running';
  for (const runner of isRunning() ? context.getBeans(ApplicationRunner) : []) {
    if (!isRunning()) return;
    const definition = definitionOf(runner, context);
    const name = definition?.label ?? 'a runner';
    if (!hasMethod(runner as unknown, 'run')) throw new UsageError(`@Runner is on ${name}, which has no run() method.`);
    const wait = definition ? { bean: referTo(definition), step: 'run()' } : { step: name };
    await watch.unbounded(wait, () => runner.run(args));
  }
}

/** A runner from a `@Bean` method is often a plain object, whose class says nothing. */
function definitionOf(runner: unknown, context: ApplicationContext): BeanDefinition | undefined {
  const { beanFactory } = context;
  const definitions = beanFactory.getBeanDefinitions(ApplicationRunner);
  if (definitions.length === 1) return definitions[0];
  return definitions.find(({ name, scope, type }) =>
    scope === 'singleton' && beanFactory.getBeanDefinitions(name).length === 1
      ? context.getBean(name) === runner
      : typeof type === 'function' && runner instanceof type,
  );
}
