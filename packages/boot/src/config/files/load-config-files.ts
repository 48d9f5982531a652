import { InvalidPropertyError, oneOf, type Environment, type Logger, type PropertySource } from '@vernal/core';
import {
  chosenProfilesOf,
  convert,
  matchesExpression,
  ResolvedValue,
  sourcesOf,
  type Setting,
} from '@vernal/core/internal';
import { moveDefaultsLast } from '../base-sources.js';
import type { PropertySourceLoader } from '../formats/property-source-loader.js';
import { SourceNames } from '../source-names.js';
import { CloudPlatform, cloudPlatformOf } from './cloud-platform.js';
import { ConfigFiles } from './config-files.js';
import { itemsOf, listSettings, resolveIn, type Item, type Resolve } from './control-keys.js';
import { Finder } from './finder.js';
import { ImportTree, type Document } from './import-tree.js';
import type { Roots } from './location.js';
import { selectProfiles } from './profiles.js';

/** What loading needs to know of a run. */
export interface ConfigRun extends Roots {
  readonly profiles: readonly string[];
  readonly logger: Logger;
}

const IMPORT = 'vernal.config.import';
const PACKAGE_LOCATIONS = 'optional:classpath:/;optional:classpath:/config/';
const WORKING_LOCATIONS = 'optional:file:./;optional:file:./config/;optional:file:./config/*/';

/** Adds the config files to an environment, just above its default properties, and sets its profiles. */
export function loadConfigFiles(
  environment: Environment,
  loaders: readonly PropertySourceLoader[],
  run: ConfigRun,
): void {
  const tree = plantTree(environment, loaders, run);
  const given = sourcesOf(environment);
  const higher = [...environment.propertySources].filter(({ name }) => name !== SourceNames.defaults);
  const around = (documents: readonly Document[]): PropertySource[] => [
    ...higher,
    ...documents.map(({ source }) => source),
    ...given.filter((source) => !higher.includes(source)),
  ];
  const unconditional = ({ activation }: Document): boolean => activation.profiles.length === 0;
  const importsWith = (resolve: Resolve) => (document: Document) =>
    itemsOf(listSettings([document.source], IMPORT), resolve);

  // Before the profiles are known, a value that depends on them cannot be trusted.
  const resolveEarly: Resolve = (setting) => {
    if (!setting.text.includes('${')) return setting.text;
    const { documents } = tree;
    const value = ResolvedValue.of(setting, around(documents));
    const conditional = new Set(documents.filter((it) => !unconditional(it)).map(({ source }) => source));
    const untimely = value.resolution?.used.find(({ source }) => conditional.has(source));
    if (untimely) throw tooEarly(setting, untimely);
    return value.text;
  };
  const onPlatform = ({ activation: { platform } }: Document): boolean =>
    !platform || convert(ResolvedValue.of(platform, given), CloudPlatform) === cloudPlatformOf(environment);
  const appliesEarly = (document: Document): boolean => unconditional(document) && onPlatform(document);
  tree.grow({ profiles: undefined, applies: appliesEarly, importsOf: importsWith(resolveEarly) });

  const early = around(tree.documents.filter(appliesEarly));
  const { active, defaults } = selectProfiles(early, resolveEarly, run.profiles, chosenProfilesOf(environment));
  const profiles = active.length > 0 ? active : defaults;

  const matches = (setting: Setting): boolean => matchesExpression(resolveIn(early)(setting), profiles, setting.origin);
  const applies = (document: Document): boolean =>
    onPlatform(document) && (unconditional(document) || document.activation.profiles.map(matches).includes(true));
  const resolveLate: Resolve = (setting) =>
    setting.text.includes('${') ? resolveIn(around(tree.documents.filter(applies)))(setting) : setting.text;
  tree.grow({ profiles, applies, importsOf: importsWith(resolveLate) });

  for (const { source } of tree.documents.filter(applies)) {
    environment.propertySources.addLast(source);
    run.logger.debug(`Loaded ${source.name}`);
  }
  moveDefaultsLast(environment);
  environment.setDefaultProfiles(defaults);
  environment.setActiveProfiles(active);
}

/** The tree of the locations to start from. The keys that choose them count only outside config files. */
function plantTree(environment: Environment, loaders: readonly PropertySourceLoader[], run: ConfigRun): ImportTree {
  const sources = [...environment.propertySources];
  const listed = (key: string, ...defaults: string[]): Item[] => {
    const settings = listSettings(sources, key);
    return settings.length > 0
      ? itemsOf(settings, resolveIn(sourcesOf(environment)))
      : defaults.map((text) => ({ text }));
  };
  const standard = run.packageRoot === run.cwd ? [WORKING_LOCATIONS] : [PACKAGE_LOCATIONS, WORKING_LOCATIONS];
  const locations = [
    ...listed('vernal.config.location', ...standard),
    ...listed('vernal.config.additional-location'),
    ...listed(IMPORT),
  ];

  const files = new ConfigFiles(run.cwd, run.logger);
  const finder = new Finder({
    files,
    loaders,
    names: listed('vernal.config.name', 'application').map(({ text }) => text),
    ignoreMissing: environment.getProperty('vernal.config.on-not-found', oneOf('fail', 'ignore')) === 'ignore',
    logger: run.logger,
  });
  return new ImportTree(locations, {
    finder,
    files,
    roots: { cwd: run.cwd, packageRoot: run.packageRoot },
    logger: run.logger,
  });
}

function tooEarly(setting: Setting, untimely: Setting): Error {
  return new InvalidPropertyError({
    key: setting.key,
    reason: `is read before the profiles are known, so it cannot use ${untimely.key}, which a profile's document sets (${untimely.origin.toString()})`,
    origin: setting.origin,
    advice: `Set ${untimely.key} in a document that always applies, a variable or an argument.`,
  });
}
