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
import { itemsOf, listSettings, resolveIn, type ListItem, type Resolve } from './list-settings.js';
import { ConfigFileFinder } from './config-file-finder.js';
import { ImportTree, type Document } from './import-tree.js';
import type { BaseFolders } from './location.js';
import { selectProfiles } from './profiles.js';

/** The parts of an application run that loading needs. */
export interface ConfigRun extends BaseFolders {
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
  const tree = createImportTree(environment, loaders, run);
  const given = sourcesOf(environment);
  const higher = [...environment.propertySources].filter(({ name }) => name !== SourceNames.defaults);
  const sourcesWith = (documents: readonly Document[]): PropertySource[] => [
    ...higher,
    ...documents.map(({ source }) => source),
    ...given.filter((source) => !higher.includes(source)),
  ];
  const unconditional = ({ activation }: Document): boolean => activation.profiles.length === 0;
  const importsWith = (resolve: Resolve) => (document: Document) =>
    itemsOf(listSettings([document.source], IMPORT), resolve);

  // Until the profiles are known, a placeholder must not read a document that depends on a profile.
  const resolveEarly: Resolve = (setting) => {
    if (!setting.text.includes('${')) return setting.text;
    const { documents } = tree;
    const value = ResolvedValue.of(setting, sourcesWith(documents));
    const conditional = new Set(documents.filter((it) => !unconditional(it)).map(({ source }) => source));
    const conditionalSetting = value.resolver?.used.find(({ source }) => conditional.has(source));
    if (conditionalSetting) throw profileDependentError(setting, conditionalSetting);
    return value.text;
  };
  const onPlatform = ({ activation: { platform } }: Document): boolean =>
    !platform || convert(ResolvedValue.of(platform, given), CloudPlatform) === cloudPlatformOf(environment);
  const appliesEarly = (document: Document): boolean => unconditional(document) && onPlatform(document);
  tree.loadImports({ profiles: undefined, applies: appliesEarly, importsOf: importsWith(resolveEarly) });

  const early = sourcesWith(tree.documents.filter(appliesEarly));
  const { active, defaults } = selectProfiles(early, resolveEarly, run.profiles, chosenProfilesOf(environment));
  const profiles = active.length > 0 ? active : defaults;

  const matches = (setting: Setting): boolean => matchesExpression(resolveIn(early)(setting), profiles, setting.origin);
  const applies = (document: Document): boolean =>
    onPlatform(document) && (unconditional(document) || document.activation.profiles.map(matches).includes(true));
  const resolveLate: Resolve = (setting) =>
    setting.text.includes('${') ? resolveIn(sourcesWith(tree.documents.filter(applies)))(setting) : setting.text;
  tree.loadImports({ profiles, applies, importsOf: importsWith(resolveLate) });

  for (const { source } of tree.documents.filter(applies)) {
    environment.propertySources.addLast(source);
    run.logger.debug(`Loaded ${source.name}`);
  }
  moveDefaultsLast(environment);
  environment.setDefaultProfiles(defaults);
  environment.setActiveProfiles(active);
}

/** Creates the tree of initial locations. The keys that set them are ignored inside config files. */
function createImportTree(
  environment: Environment,
  loaders: readonly PropertySourceLoader[],
  run: ConfigRun,
): ImportTree {
  const sources = [...environment.propertySources];
  const listed = (key: string, ...defaults: string[]): ListItem[] => {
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
  const finder = new ConfigFileFinder({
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

function profileDependentError(setting: Setting, conditionalSetting: Setting): Error {
  return new InvalidPropertyError({
    key: setting.key,
    reason: `is read before the profiles are known, so it cannot use ${conditionalSetting.key}, which a profile's document sets (${conditionalSetting.origin.toString()})`,
    origin: setting.origin,
    advice: `Set ${conditionalSetting.key} in a document that always applies, a variable or an argument.`,
  });
}
