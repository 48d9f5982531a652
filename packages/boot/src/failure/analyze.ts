import { BeanCreationError, SettingInjectionError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { FactoriesLoader } from '../factories/factories-loader.js';
import type { BuiltInContext } from './analyzers/built-in-context.js';
import { headlineOf, listed, neededByLine } from './analyzers/formatting.js';
import type { FailureAnalysis, FailureAnalyzer } from '../api/failure-analyzer.js';
import type { AnalyzeFailureOptions, FailureProblem, FailureReport } from '../api/failure-report.js';
import { isWrapper, type Problem, problemsOf } from './problems.js';
import { createMask } from './secrets.js';
import { SourceLocationFormatter } from './source/location-formatter.js';
import { framesOf } from './source/stacks.js';

type Options = AnalyzeFailureOptions & { readonly factoriesLoader: FactoriesLoader };

/** An analysis, with the error of the chain that it is about. */
interface Finding {
  readonly error: Error;
  readonly analysis: FailureAnalysis;
}

const LONGEST_TEXT = 2000;

/** Runs the analyzers over each problem of what was thrown. */
export async function analyze(thrown: unknown, options: Options): Promise<FailureReport> {
  const { application = 'The application', cwd = process.cwd(), env = process.env, environment, logger } = options;
  const analyzers = await options.factoriesLoader.load<FailureAnalyzer>('FailureAnalyzer', {
    methods: ['analyze'],
    onFailure: (error) => logger?.warn(error.message),
  });
  const places = new SourceLocationFormatter(cwd);
  const mask = createMask(environment, env);
  const problems: FailureProblem[] = [];
  for (const problem of problemsOf(thrown)) {
    const finding = await consult(analyzers, problem, places, options);
    problems.push(clean(explain(problem, finding, places, options), mask));
  }
  return { application, problems };
}

/** Each analyzer sees the whole chain before the next is asked, so a starter's comes before one for a mere wrapper. */
async function consult(
  analyzers: readonly FailureAnalyzer[],
  { errors }: Problem,
  places: SourceLocationFormatter,
  { environment, factoriesLoader, logger, debug = false }: Options,
): Promise<Finding | undefined> {
  const bean = errors.findLast((error) => error instanceof BeanCreationError)?.bean;
  for (const analyzer of analyzers) {
    for (const [index, error] of errors.entries()) {
      const causes = errors.slice(index + 1);
      const context: BuiltInContext = {
        environment,
        bean,
        causes,
        debug,
        manifests: factoriesLoader.manifests,
        places,
        describePlace: (place) => places.describe(place),
      };
      try {
        const analysis = await analyzer.analyze(error, context);
        if (analysis) return { error, analysis: checked(analysis) };
      } catch (failure) {
        logger?.debug(`${analyzer.constructor.name} was skipped, because it threw: ${messageOf(failure)}`);
      }
    }
  }
  return undefined;
}

function checked(analysis: FailureAnalysis): FailureAnalysis {
  const { description, locations = [], notes = [], action } = analysis;
  const isText = (it: unknown): boolean => it === undefined || typeof it === 'string';
  if (description && [description, action].concat(locations, notes).every(isText)) {
    return { description, action, locations: locations.filter(Boolean), notes: notes.filter(Boolean) };
  }
  throw new TypeError('its result is no FailureAnalysis');
}

function explain(
  problem: Problem,
  finding: Finding | undefined,
  places: SourceLocationFormatter,
  { debug }: Options,
): FailureProblem {
  const { errors, repeats } = problem;
  const error = finding?.error ?? errors[0]!;
  const { description, locations = [], notes = [], action } = finding?.analysis ?? { description: headlineOf(error) };
  const wrappers = errors.slice(0, errors.indexOf(error)).reverse();
  const others = listed(repeats, ({ bean, point }) => places.cite(bean, `also ${bean.label}'s ${point}`, point));
  const { code } = error as { code?: unknown };
  return {
    code: typeof code === 'string' ? code : undefined,
    description,
    locations: [...locations, ...wrappers.flatMap((it) => whereabouts(it, places)), ...others].filter(isThere),
    notes: notes.filter(isThere),
    action,
    stack: debug || !finding ? stackOf(errors, description, places) : undefined,
  };
}

/** What an error that only wraps another one adds to it: the bean, and the beans that needed it. */
function whereabouts(wrapper: Error, places: SourceLocationFormatter): (string | undefined)[] {
  if (wrapper instanceof BeanCreationError) {
    const { bean, step, path } = wrapper;
    return [places.cite(bean, `${bean.label} failed in ${step}`, step), neededByLine(path)];
  }
  if (!(wrapper instanceof SettingInjectionError)) return [];
  const { bean, point, path } = wrapper.site;
  return [places.cite(bean, `read by ${bean.label}'s ${point}`, point), neededByLine(path)];
}

/** A wrapper's own frames are the container's, and the description may already have quoted the first error. */
function stackOf(errors: readonly Error[], description: string, places: SourceLocationFormatter): string | undefined {
  const lines = errors
    .filter((error) => !isWrapper(error))
    .flatMap((error, index) => [`${index > 0 ? 'Caused by: ' : ''}${headlineOf(error)}`, ...framesOf(error, places)]);
  return lines.slice(description.includes(lines[0] ?? '') ? 1 : 0).join('\n') || undefined;
}

/** Masks first: a secret that was cut in two would no longer be recognised. */
function clean(problem: FailureProblem, mask: (text: string) => string): FailureProblem {
  const show = (text: string): string => {
    const masked = mask(text);
    return masked.length > LONGEST_TEXT ? `${masked.slice(0, LONGEST_TEXT)}...` : masked;
  };
  return {
    code: problem.code,
    description: show(problem.description),
    locations: problem.locations.map(show),
    notes: problem.notes.map(show),
    action: problem.action && show(problem.action),
    stack: problem.stack && mask(problem.stack),
  };
}

function isThere(text: string | undefined): text is string {
  return Boolean(text);
}
