import {
  ApplicationContext,
  ApplicationRun,
  type BeanDefinition,
  type BeanFactory,
  type BeanFactoryPostProcessor,
  type BeanGraph,
  type Class,
  Component,
  optional,
  type StartupWarning,
} from '@vernal/boot';
import { WebApplicationType } from '../../stack/web-application-type.js';
import { findRoutesUses } from './route-groups.js';
import { mayBeUsed } from './class-usage.js';

const FIRST_PARAMETER = /\(\s*([\w$]+)/;
/** What follows the name of a framework's object where a route, hook or plugin is added to it. */
const REGISTRATION =
  /^\s*\.((get|post|put|patch|delete|all)\(\s*['"`][/*]|(route|use|register|addHook|decorate\w*|set\w+Handler)\()/;

/** Warns of routes, plugins and middleware that nothing would apply. */
@Component({ inject: [ApplicationContext, optional(WebApplicationType), optional(ApplicationRun)] })
export class UnservedRoutesCheck implements BeanFactoryPostProcessor {
  constructor(
    private readonly context: ApplicationContext,
    private readonly type: WebApplicationType | undefined,
    private readonly run: ApplicationRun | undefined,
  ) {}

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    this.#warnOfOtherStacks(beanFactory);
    this.#warnOfUnmarked(beanFactory);
    this.#warnOfUndecorated(beanFactory);
  }

  #warnOfOtherStacks({ warnings }: BeanFactory): void {
    const { stack } = this.type ?? WebApplicationType.stated(this.context.environment);
    for (const { definition, options } of findRoutesUses(this.context)) {
      if (stack === undefined || options.stack.toLowerCase() === stack) continue;
      const { label, position } = definition;
      const message = `${label} is not served: its routes are for ${options.stack}, and the web stack is ${stack}.`;
      const fix = `Write it with the @Routes of ${stack}, or put @ConditionalOnWebApplication('${options.stack}') on it.`;
      warnings.add({ code: 'OTHER_WEB_STACK', message, fix, position, label });
    }
  }

  #warnOfUnmarked(beanFactory: BeanFactory): void {
    const warnings = beanFactory.getBeanDefinitions().flatMap((definition) => warningFor(definition) ?? []);
    if (warnings.length === 0) return;
    // A bean that another one injects may be applied by hand. Only the finished plan tells, so it is not awaited here.
    const warn = (graph: BeanGraph): void => {
      for (const warning of warnings) if (!isInjected(warning.label, graph)) beanFactory.warnings.add(warning);
    };
    // The start itself reports a plan that fails.
    this.context.plan().then(warn, () => {});
  }

  #warnOfUndecorated(beanFactory: BeanFactory): void {
    const files = this.run?.scannedFiles ?? [];
    const isBean = (type: Class): boolean => beanFactory.getBeanDefinitions().some((each) => each.type === type);
    for (const { path, otherExports } of files) {
      for (const type of otherExports) {
        const position = { file: path, line: 1, column: 1 };
        const warning = warningFor({ type, provides: [], label: type.name, position });
        if (warning && !isBean(type) && !mayBeUsed(type.name, path, files)) beanFactory.warnings.add(warning);
      }
    }
  }
}

type Candidate = Pick<BeanDefinition, 'type' | 'provides' | 'label' | 'position'>;

function warningFor(candidate: Candidate): StartupWarning | undefined {
  const { type, provides } = candidate;
  if (typeof type !== 'function' || !type.prototype || provides.length > 0) return undefined;
  const warning = (problem: string, fix: string): StartupWarning => {
    // Reading a position is slow, so it waits until there is a warning.
    const { label, position } = candidate;
    return { code: 'UNMARKED_ROUTES', message: `${label} ${problem}, but nothing calls it.`, fix, position, label };
  };
  if (addsToItsParameter(methodOf(type.prototype as object, 'register'))) {
    return warning(
      'has a method register(app) that adds routes or hooks',
      'Mark its class @Routes(), in place of any @Component(). For a Fastify plugin, use @Component({ provides: [FastifyPlugin] }).',
    );
  }
  const use = methodOf(type.prototype as object, 'use');
  if (!use || use.length < 3 || !/^[^)]*\bnext\b/.test(String(use))) return undefined;
  return warning(
    'has a method use(req, res, next)',
    'On Express, declare it with { provides: [ExpressMiddleware] } in its @Component or @Bean. On Fastify, write it as a FastifyPlugin.',
  );
}

/** It does not call a getter of that name. */
function methodOf(prototype: object | null, name: string): CallableFunction | undefined {
  if (!prototype || !(name in prototype)) return undefined;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, name);
  if (!descriptor) return methodOf(Object.getPrototypeOf(prototype) as object | null, name);
  return typeof descriptor.value === 'function' ? (descriptor.value as CallableFunction) : undefined;
}

/** Tells `register(app)` from a service's `register(user)`, by what the method does with its first parameter. */
function addsToItsParameter(method: CallableFunction | undefined): boolean {
  const source = method ? String(method) : '';
  const name = FIRST_PARAMETER.exec(source)?.[1];
  if (name === undefined) return false;
  const afterEachUse = source.split(new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')}`)).slice(1);
  return afterEachUse.some((rest) => REGISTRATION.test(rest));
}

function isInjected(label: string | undefined, { beans }: BeanGraph): boolean {
  return beans.some(({ dependencies }) => dependencies.some(({ id }) => beans[id]!.label === label));
}
