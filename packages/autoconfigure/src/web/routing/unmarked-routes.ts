import {
  ApplicationContext,
  type BeanDefinition,
  type BeanFactory,
  type BeanFactoryPostProcessor,
  type BeanGraph,
  Component,
  type StartupWarning,
} from '@vernal/boot';

const FIRST_PARAMETER = /\(\s*([\w$]+)/;
/** What follows the name of a framework's object where a route, hook or plugin is added to it. */
const REGISTRATION =
  /^\s*\.((get|post|put|patch|delete|all)\(\s*['"`][/*]|(route|use|register|addHook|decorate\w*|set\w+Handler)\()/;

/** Warns of a bean that looks like routes, a plugin or middleware, but is not declared as one and so is never applied. */
@Component({ inject: [ApplicationContext] })
export class UnmarkedRoutesCheck implements BeanFactoryPostProcessor {
  constructor(private readonly context: ApplicationContext) {}

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    const warnings = beanFactory.getBeanDefinitions().flatMap((definition) => warningFor(definition) ?? []);
    if (warnings.length === 0) return;
    // A bean that another one injects may be applied by hand. Only the finished plan tells, so it is not awaited here.
    const warn = (graph: BeanGraph): void => {
      for (const warning of warnings) if (!isInjected(warning.label, graph)) beanFactory.warnings.add(warning);
    };
    // The start itself reports a plan that fails.
    this.context.plan().then(warn, () => {});
  }
}

function warningFor({ type, provides, label, position }: BeanDefinition): StartupWarning | undefined {
  if (typeof type !== 'function' || !type.prototype || provides.length > 0) return undefined;
  const warning = (problem: string, fix: string): StartupWarning => {
    return { code: 'UNMARKED_ROUTES', message: `${label} ${problem}, but nothing calls it.`, fix, position, label };
  };
  if (addsToItsParameter(methodOf(type.prototype as object, 'register'))) {
    return warning(
      'has a method register(app) that adds routes or hooks',
      'Mark its class @Routes() in place of @Component(). For a Fastify plugin, add { provides: [FastifyPlugin] } instead.',
    );
  }
  const use = methodOf(type.prototype as object, 'use');
  if (!use || use.length < 3 || !/^[^)]*\bnext\b/.test(String(use))) return undefined;
  return warning(
    'has a method use(req, res, next)',
    'On Express, add { provides: [ExpressMiddleware] } to its decorator. On Fastify, write it as a FastifyPlugin.',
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
