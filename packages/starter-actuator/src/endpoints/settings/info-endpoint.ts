import {
  all,
  ApplicationContext,
  ConfigurationProperties,
  EnableConfigurationProperties,
  optional,
  Property,
  ResourceLoader,
} from '@vernal/boot';
import { Endpoint, ReadOperation } from '../../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../../endpoint/exposure.js';
import { SecretFilter } from '../../endpoint/secret-filter.js';
import { toTree } from './tree.js';

/** Adds to the `info` endpoint. Declare a bean of this class; of several, the last by `@Order` wins. */
export abstract class InfoContributor {
  /** The fields to add. They are sent as they are. */
  abstract contribute(): object | Promise<object>;
}

class SectionProperties {
  @Property(Boolean, { description: 'Whether the info endpoint has this section.' })
  enabled?: boolean;
}

/** The sections of the `info` endpoint. `build` and `git` are on by default, and the others are off. */
@ConfigurationProperties('management.info')
export class InfoProperties {
  @Property(SectionProperties) build = new SectionProperties();
  @Property(SectionProperties) git = new SectionProperties();
  @Property(SectionProperties) env = new SectionProperties();
  @Property(SectionProperties) os = new SectionProperties();
  @Property(SectionProperties) process = new SectionProperties();
}

/** What is running: the package's name and version, the commit, and what the application adds. */
@Endpoint('info', { inject: [ApplicationContext, InfoProperties, all(InfoContributor), optional(ResourceLoader)] })
@ConditionalOnAvailableEndpoint('info')
@EnableConfigurationProperties(InfoProperties)
export class InfoEndpoint {
  constructor(
    private readonly context: ApplicationContext,
    private readonly sections: InfoProperties,
    private readonly contributors: readonly InfoContributor[],
    private readonly resources = new ResourceLoader(),
  ) {}

  @ReadOperation()
  async read(): Promise<object> {
    const { sections } = this;
    const info = {
      build: sections.build.enabled === false ? undefined : this.#build(),
      git: sections.git.enabled === false ? undefined : this.#git(),
      os: sections.os.enabled ? describeOs() : undefined,
      process: sections.process.enabled ? describeProcess() : undefined,
      ...(sections.env.enabled && this.#settings()),
    };
    for (const contributor of this.contributors) Object.assign(info, await contributor.contribute());
    return info;
  }

  #build(): object | undefined {
    const text = this.#read('classpath:package.json');
    if (text === undefined) return undefined;
    const { name, version } = JSON.parse(text) as { name?: string; version?: string };
    const [, group, artifact] = /^(?:@([^/]+)\/)?(.+)$/.exec(name ?? '') ?? [];
    return { artifact, group, name, version };
  }

  /** Only these three keys are read, because the file may also hold a remote's URL with its credentials. */
  #git(): object | undefined {
    const text = this.#read('classpath:git.properties');
    if (text === undefined) return undefined;
    const pairs = Array.from(text.matchAll(/^[ \t]*git\.([\w.]+)[ \t]*[=:](.*)$/gm));
    const read = (key: string): string | undefined =>
      pairs
        .findLast(([, name]) => name === key)?.[2]!
        .trim()
        .replace(/\\(.)/g, '$1');
    const id = read('commit.id.abbrev') ?? read('commit.id')?.slice(0, 7);
    return { branch: read('branch'), commit: { id, time: read('commit.time') } };
  }

  /** The settings below `info`. */
  #settings(): object {
    const secrets = new SecretFilter(this.context);
    const settings = this.context.environment.explain('info').filter(({ overridden }) => !overridden);
    return toTree(settings.map(({ key, value, text }) => [pathBelowInfo(key), secrets.value(value ?? text)]));
  }

  #read(location: string): string | undefined {
    const resource = this.resources.getResource(location);
    return resource.exists() ? resource.readText().replace(/^\uFEFF/, '') : undefined;
  }
}

function pathBelowInfo(key: string): (string | number)[] {
  const names = key.includes('.') ? (key.match(/\[\d+\]|[^.[\]]+/g) ?? []) : key.toLowerCase().split('_');
  return names
    .slice(names.indexOf('info') + 1)
    .map((name) => (name.startsWith('[') ? Number(name.slice(1, -1)) : name));
}

function describeOs(): object {
  const os = require('node:os') as typeof import('node:os');
  return { name: os.type(), version: os.release(), arch: os.arch() };
}

function describeProcess(): object {
  const cpus = (require('node:os') as typeof import('node:os')).availableParallelism();
  return { pid: process.pid, parentPid: process.ppid, cpus, node: process.versions.node };
}
