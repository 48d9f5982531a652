import { type ApplicationContext, UsageError } from '@vernal/core';
import type { ApplicationRun } from '../api/application-run.js';
import type { BootstrapOptions, ApplicationSource } from '../api/options.js';
import { VernalApplication } from './vernal-application.js';

/** The applications that a builder has given a child. */
const parents = new WeakSet<object>();

/** Whether a builder will start a child of the application that this run belongs to. */
export function expectsChildren(run: ApplicationRun & { readonly application?: object }): boolean {
  return run.application !== undefined && parents.has(run.application);
}

/** Starts a hierarchy of applications. A child sees its parent's beans and settings, and closes before it. */
export class VernalApplicationBuilder {
  /** The application that this builder starts. */
  readonly application: VernalApplication;
  #parent: VernalApplicationBuilder | undefined;
  #previousSibling: VernalApplicationBuilder | undefined;
  #started: Promise<ApplicationContext> | undefined;

  constructor(sources: ApplicationSource | readonly ApplicationSource[], options?: BootstrapOptions) {
    this.application = new VernalApplication(sources, options);
  }

  /** A builder for a child. It reads its settings as this application does, unless `options` say otherwise. */
  child(
    sources: ApplicationSource | readonly ApplicationSource[],
    options?: BootstrapOptions,
  ): VernalApplicationBuilder {
    const { args, env, cwd, defaultProperties, profiles, envPrefix, addCommandLineProperties } =
      this.application.options;
    const inherited = { args, env, cwd, defaultProperties, profiles, envPrefix, addCommandLineProperties };
    const child = new VernalApplicationBuilder(sources, { ...inherited, ...options });
    child.#parent = this;
    parents.add(this.application);
    return child;
  }

  /** A builder for another child of the same parent, which starts after this one. */
  sibling(
    sources: ApplicationSource | readonly ApplicationSource[],
    options?: BootstrapOptions,
  ): VernalApplicationBuilder {
    if (!this.#parent) throw new UsageError('Only a child can have a sibling. Call child() first.');
    const sibling = this.#parent.child(sources, options);
    sibling.#previousSibling = this;
    return sibling;
  }

  /**
   * Starts this application once, after its ancestors and earlier siblings, and resolves to its context. If one of them
   * fails, those that this call had started are closed.
   */
  async run(args?: readonly string[]): Promise<ApplicationContext> {
    const startedHere: ApplicationContext[] = [];
    try {
      return await this.#start(args, startedHere);
    } catch (error) {
      for (const context of startedHere.reverse()) await context.close();
      throw error;
    }
  }

  #start(args: readonly string[] | undefined, startedHere: ApplicationContext[]): Promise<ApplicationContext> {
    return (this.#started ??= (async () => {
      if (this.#parent) this.application.configure({ parent: await this.#parent.#start(args, startedHere) });
      if (this.#previousSibling) await this.#previousSibling.#start(args, startedHere);
      const context = await this.application.run(args);
      startedHere.push(context);
      return context;
    })());
  }
}
