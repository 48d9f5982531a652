import type { ApplicationContext, BeanGraph, BeanReference } from '@vernal/boot';
import { wayTo } from '../output/files.js';
import type { Boot, Probe, Steps } from './probe.js';
import type { PlanFindings, PlanQuestion } from './protocol.js';

const NO_EXCLUSIONS = { 'vernal.autoconfigure.enabled': true, 'vernal.autoconfigure.exclude': '' };

/** Stops the run at its plan. */
export function probePlan(probe: Probe, question: PlanQuestion): Steps {
  const { boot } = probe;
  const { profiles, key, properties, ignoreExclusions } = question;
  const basics = () => ({
    name: probe.name,
    activeProfiles: probe.environment?.activeProfiles ?? [],
    warnings: probe.warnings,
  });

  async function examine(context: ApplicationContext): Promise<PlanFindings> {
    const outcome = await context.plan().then(
      (graph) => ({ graph: question.positions ? inOriginalSource(graph, boot) : graph }),
      async (error: unknown) => ({ failure: await probe.explain(error) }),
    );
    const explained = key === undefined ? [] : context.environment.explain(key);
    const bound = properties ? boot.boundClassesOf(context, { includeSwitchedOff: true }) : [];
    return {
      ...basics(),
      ...outcome,
      settings: explained.map((setting) => ({ ...setting, where: setting.origin.toString() })),
      properties: bound.map(({ type }) => boot.describeProperties(type)),
    };
  }

  return {
    before: {
      environmentPrepared(_, { propertySources }) {
        if (ignoreExclusions) propertySources.addFirst(new boot.MapPropertySource('vernal schema', NO_EXCLUSIONS));
        if (profiles === undefined) return;
        propertySources.addFirst(new boot.MapPropertySource('--profile', { 'vernal.profiles.active': profiles }));
      },
    },
    after: { contextLoaded: async (context) => probe.answer(await examine(context), context) },
    failed: (failure) => ({ ...basics(), failure }),
  };
}

function inOriginalSource({ beans, switchedOff }: BeanGraph, boot: Boot): BeanGraph {
  const inSource = <T extends BeanReference>(bean: T): T => {
    if (!bean.position) return bean;
    const { file, line, column } = boot.originalPosition(bean.position, bean.label);
    return { ...bean, position: { file: wayTo(file, process.cwd()), line, column } };
  };
  return {
    beans: beans.map(inSource),
    switchedOff: switchedOff.map((each) => ({ ...each, bean: inSource(each.bean) })),
  };
}
