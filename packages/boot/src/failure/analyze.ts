import { BeanCreationError, SettingInjectionError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { FactoriesLoader } from '../factories/factories-loader.js';
import type { BuiltInContext } from './analyzers/built-in-context.js';
import { summarize, toLines, neededByLine } from './analyzers/formatting.js';
import type { FailureAnalysis, FailureAnalyzer } from '../api/failure-analyzer.js';
import type { AnalyzeFailureOptions, FailureProblem, FailureReport } from '../api/failure-report.js';
import { isWrapper, type Problem, problemsOf } from './problems.js';
import { createMask } from './secrets.js';
import { SourceLocationFormatter } from './source/location-formatter.js';
import { framesOf } from './source/stacks.js';

type Options = AnalyzeFailureOptions & { readonly factoriesLoader: FactoriesLoader };

/** An analysis, with the error or cause that it is about. */
interface AnalyzedError {
  readonly error: Error;
  readonly analysis: FailureAnalysis;
}

const MAX_TEXT_LENGTH = 2000;

/** Runs the analyzers over each problem of what was thrown. */
export async function analyze(thrown: unknown, options: Options): Promise<FailureReport> {
  const { application = 'The application', cwd = process.cwd(), env = process.env, environment, logger } = options;
  const analyzers = await options.factoriesLoader.load<FailureAnalyzer>('FailureAnalyzer', {
    methods: ['analyze'],
    onFailure: (error) => logger?.warn(error.message),
  });
  const formatter = new SourceLocationFormatter(cwd);
  const mask = createMask(environment, env);
  const problems: FailureProblem[] = [];
  for (const problem of problemsOf(thrown)) {
    const analyzed = await runAnalyzers(analyzers, problem, formatter, options);
    problems.push(maskAndTruncate(toFailureProblem(problem, analyzed, formatter, options), mask));
  }
  return { application, problems };
}

/** Each analyzer sees all causes before the next is asked, so a starter's analysis of a cause wins over a wrapper's. */
async function runAnalyzers(
  analyzers: readonly FailureAnalyzer[],
  { errors }: Problem,
  formatter: SourceLocationFormatter,
  { environment, factoriesLoader, logger, debug = false }: Options,
): Promise<AnalyzedError | undefined> {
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
        formatter,
        describePlace: (place) => formatter.formatOriginal(place),
      };
      try {
        const analysis = await analyzer.analyze(error, context);
        if (analysis) return { error, analysis: validateAnalysis(analysis) };
      } catch (failure) {
        logger?.debug(`${analyzer.constructor.name} was skipped, because it threw: ${messageOf(failure)}`);
      }
    }
  }
  return undefined;
}

function validateAnalysis(analysis: FailureAnalysis): FailureAnalysis {
  const { description, locations = [], notes = [], action } = analysis;
  const isText = (it: unknown): boolean => it === undefined || typeof it === 'string';
  if (description && [description, action].concat(locations, notes).every(isText)) {
    return { description, action, locations: locations.filter(Boolean), notes: notes.filter(Boolean) };
  }
  throw new TypeError('its result is no FailureAnalysis');
}

function toFailureProblem(
  problem: Problem,
  analyzed: AnalyzedError | undefined,
  formatter: SourceLocationFormatter,
  { debug }: Options,
): FailureProblem {
  const { errors, otherSites } = problem;
  const error = analyzed?.error ?? errors[0]!;
  const { description, locations = [], notes = [], action } = analyzed?.analysis ?? { description: summarize(error) };
  const wrappers = errors.slice(0, errors.indexOf(error)).reverse();
  const others = toLines(otherSites, ({ bean, point }) =>
    formatter.withLocation(bean, `also ${bean.label}'s ${point}`, point),
  );
  const { code } = error as { code?: unknown };
  return {
    code: typeof code === 'string' ? code : undefined,
    description,
    locations: [...locations, ...wrappers.flatMap((it) => wrapperLocations(it, formatter)), ...others].filter(
      isPresent,
    ),
    notes: notes.filter(isPresent),
    action,
    stack: debug || !analyzed ? stackOf(errors, description, formatter) : undefined,
  };
}

/** The locations that a wrapper adds to its cause: the bean, and the beans that needed it. */
function wrapperLocations(wrapper: Error, formatter: SourceLocationFormatter): (string | undefined)[] {
  if (wrapper instanceof BeanCreationError) {
    const { bean, step, path } = wrapper;
    return [formatter.withLocation(bean, `${bean.label} failed in ${step}`, step), neededByLine(path)];
  }
  if (!(wrapper instanceof SettingInjectionError)) return [];
  const { bean, point, path } = wrapper.site;
  return [formatter.withLocation(bean, `read by ${bean.label}'s ${point}`, point), neededByLine(path)];
}

/** Leaves out wrappers, whose frames are the container's, and a first line that the description already has. */
function stackOf(
  errors: readonly Error[],
  description: string,
  formatter: SourceLocationFormatter,
): string | undefined {
  const lines = errors
    .filter((error) => !isWrapper(error))
    .flatMap((error, index) => [`${index > 0 ? 'Caused by: ' : ''}${summarize(error)}`, ...framesOf(error, formatter)]);
  return lines.slice(description.includes(lines[0] ?? '') ? 1 : 0).join('\n') || undefined;
}

/** Masks before it truncates, because a truncated secret would not be recognised. */
function maskAndTruncate(problem: FailureProblem, mask: (text: string) => string): FailureProblem {
  const show = (text: string): string => {
    const masked = mask(text);
    return masked.length > MAX_TEXT_LENGTH ? `${masked.slice(0, MAX_TEXT_LENGTH)}...` : masked;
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

function isPresent(text: string | undefined): text is string {
  return Boolean(text);
}
