import { type Environment, FactoryEntryError, type FactoriesLoader, UsageError } from '@vernal/boot';
import { WebStackChoiceError } from './web-stack-choice-error.js';
import type { WebStack } from './web-stack.js';

/** The property that overrides the deduction. */
export const WEB_APPLICATION_TYPE = 'vernal.main.web-application-type';

/** Spring Boot's values, which ask for a web application without naming a stack. */
const ANY_STACK = ['servlet', 'reactive'];

/** The {@link WebStack} that the application runs on, if any. It can be injected. */
export class WebApplicationType {
  constructor(
    /** The stack's name in lower case, or `undefined` where this is no web application. */
    readonly stack: string | undefined,
    /** The names of the installed stacks. */
    readonly installed: readonly string[],
    /** Why this is the type. */
    readonly reason: string,
  ) {}

  /**
   * @internal The only stack that is installed, or the one that the property chooses. Only the property overrules a
   * reason to yield.
   */
  static async deduce(
    environment: Environment,
    factories: FactoriesLoader,
    webServerDisabledReason?: string,
  ): Promise<WebApplicationType> {
    const installed = await namesOfStacks(factories);
    const choice = choiceIn(environment);
    if (choice === 'none') return new WebApplicationType(undefined, installed, `${WEB_APPLICATION_TYPE} is none`);
    if (choice !== undefined && installed.includes(choice)) {
      return new WebApplicationType(choice, installed, `${WEB_APPLICATION_TYPE} is ${choice}`);
    }
    if (choice === undefined && installed.length === 0) {
      return new WebApplicationType(undefined, installed, 'no web stack is installed');
    }
    if (choice === undefined && webServerDisabledReason)
      return new WebApplicationType(undefined, installed, webServerDisabledReason);
    const isLeftOpen = choice === undefined || ANY_STACK.includes(choice);
    if (isLeftOpen && installed.length === 1) {
      return new WebApplicationType(installed[0], installed, `${installed[0]} is the installed web stack`);
    }
    throw new WebStackChoiceError(installed, choice, environment.getOrigin(WEB_APPLICATION_TYPE));
  }

  /** @internal In a context that boot did not make no manifest is read, so the property alone decides. */
  static stated(environment: Environment): WebApplicationType {
    const choice = choiceIn(environment);
    const reason = `${WEB_APPLICATION_TYPE} is ${choice ?? 'not set'}`;
    return choice === undefined || choice === 'none'
      ? new WebApplicationType(undefined, [], reason)
      : new WebApplicationType(choice, [choice], reason);
  }
}

function choiceIn(environment: Environment): string | undefined {
  return environment.getProperty(WEB_APPLICATION_TYPE)?.trim().toLowerCase() || undefined;
}

async function namesOfStacks(factories: FactoriesLoader): Promise<string[]> {
  const names = (await factories.loadClasses('WebStack')).map(({ type, entry }) => {
    try {
      const { name } = new type() as Partial<WebStack>;
      if (typeof name !== 'string' || name === '') throw new UsageError(`${type.name} has no name field.`);
      return name.toLowerCase();
    } catch (cause) {
      throw new FactoryEntryError(entry, cause);
    }
  });
  return [...new Set(names)].sort();
}
