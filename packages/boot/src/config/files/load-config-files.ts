import {
  Environment,
  InvalidPropertyError,
  oneOf,
  type Logger,
  type PropertySource,
  type StartupWarnings,
} from '@vernal/core';
import {
  chosenProfilesOf,
  convert,
  matchesExpression,
  ResolvedValue,
  sourcesOf,
  type Setting,
} from '@vernal/core/internal';
import { DEFAULT_SOURCE_NAMES, moveDefaultsLast } from '../base-sources.js';
import type { PropertySourceLoader } from '../formats/property-source-loader.js';
import { SourceNames } from '../source-names.js';
import { checkDocument } from '../checks/document-values.js';
import { CloudPlatform, cloudPlatformOf } from './cloud-platform.js';
import { ConfigFiles } from './config-files.js';
import { itemsOf, listSettings, resolveIn, type ListItem, type Resolve } from './list-settings.js';
import { ConfigFileFinder } from './config-file-finder.js';
import { ImportTree, type Document } from './import-tree.js';
import type { BaseFolders } from './location.js';
import { selectProfiles } from './profiles.js';
import { ResourceFinder, type ResourceFinderOptions } from './resource-finder.js';

/** What loading needs from an application run. */
export interface ConfigInputs extends BaseFolders, Pick<ResourceFinderOptions, 'env' | 'loadResolvers'> {
  readonly loaders: readonly PropertySourceLoader[];
  /** Profiles to add to the configured ones. */
  readonly profiles: readonly string[];
  readonly logger: Logger;
  readonly warnings: StartupWarnings;
}

/** What loading has found. */
export interface LoadedConfig {
  /** The documents that apply, highest first. */
  readonly applied: readonly Document[];
  /** Every document that was read, including those for other profiles. */
  readonly documents: readonly Document[];
  readonly fileFinder: ConfigFileFinder;
}

const loadedConfigs = new WeakMap<Environment, LoadedConfig>();

const IMPORT = 'vernal.config.import';
const PACKAGE_LOCATIONS = 'optional:classpath:/;optional:classpath:/config/';
const WORKING_LOCATIONS = 'optional:file:./;optional:file:./config/;optional:file:./config/*/';

/** Adds the config files to an environment, just above its default properties, and sets its profiles. */
export async function loadConfigFiles(environment: Environment, run: ConfigInputs): Promise<void> {
  const { tree, fileFinder } = createImportTree(environment, run);
  const given = sourcesOf(environment);
  const higher = [...environment.propertySources].filter(({ name }) => !DEFAULT_SOURCE_NAMES.includes(name));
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
  await tree.loadImports({
    profiles: undefined,
    applies: appliesEarly,
    importsOf: importsWith(resolveEarly),
    environment: () => environmentOf(sourcesWith(tree.documents.filter(appliesEarly))),
  });

  const early = sourcesWith(tree.documents.filter(appliesEarly));
  const { active, defaults } = selectProfiles(early, resolveEarly, run.profiles, chosenProfilesOf(environment));
  const profiles = active.length > 0 ? active : defaults;

  const matches = (setting: Setting): boolean => matchesExpression(resolveIn(early)(setting), profiles, setting.origin);
  const applies = (document: Document): boolean =>
    onPlatform(document) && (unconditional(document) || document.activation.profiles.map(matches).includes(true));
  const resolveLate: Resolve = (setting) =>
    setting.text.includes('${') ? resolveIn(sourcesWith(tree.documents.filter(applies)))(setting) : setting.text;
  await tree.loadImports({
    profiles,
    applies,
    importsOf: importsWith(resolveLate),
    environment: () => environmentOf(sourcesWith(tree.documents.filter(applies)), active),
  });

  const { documents } = tree;
  const applied = documents.filter(applies);
  for (const { source } of applied) {
    environment.propertySources.addLast(source);
    run.logger.debug(`Loaded ${source.name}`);
  }
  moveDefaultsLast(environment);
  environment.setDefaultProfiles(defaults);
  environment.setActiveProfiles(active);
  for (const { source } of applied) checkDocument(source, environment, run.warnings);
  loadedConfigs.set(environment, { applied, documents, fileFinder });
}

/** What was loaded into an environment, for the start-up log and for the checks that run later. */
export function loadedConfigOf(environment: Environment): LoadedConfig | undefined {
  return loadedConfigs.get(environment);
}

/** The names of the files and other locations that an environment's settings were loaded from, highest first. */
export function configFileNamesOf(environment: Environment): string[] {
  const dotenv = environment.propertySources.get(SourceNames.dotenv) ? ['.env'] : [];
  const applied = loadedConfigOf(environment)?.applied ?? [];
  return [...new Set([...dotenv, ...applied.map(({ resource }) => resource.name)])];
}

function environmentOf(sources: readonly PropertySource[], activeProfiles?: readonly string[]): Environment {
  const environment = new Environment();
  // A parent's source may have the name of one of the child's, and adding it would remove that one.
  const { propertySources } = environment;
  for (const source of sources) if (!propertySources.get(source.name)) propertySources.addLast(source);
  if (activeProfiles) environment.setActiveProfiles(activeProfiles);
  return environment;
}

/** Creates the tree of initial locations. The keys that set them are ignored inside config files. */
function createImportTree(
  environment: Environment,
  run: ConfigInputs,
): { tree: ImportTree; fileFinder: ConfigFileFinder } {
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

  const { cwd, packageRoot, loaders, warnings } = run;
  const names = listed('vernal.config.name', 'application').map(({ text }) => text);
  const fileFinder = new ConfigFileFinder({ files: new ConfigFiles(cwd, warnings), loaders, names });
  const tree = new ImportTree(locations, {
    finder: new ResourceFinder({ ...run, fileFinder }),
    folders: { cwd, packageRoot },
    ignoreMissing: environment.getProperty('vernal.config.on-not-found', oneOf('fail', 'ignore')) === 'ignore',
    warnings,
  });
  return { tree, fileFinder };
}

function profileDependentError(setting: Setting, conditionalSetting: Setting): Error {
  return new InvalidPropertyError({
    key: setting.key,
    reason: `is read before the profiles are known, so it cannot use ${conditionalSetting.key}, which a profile's document sets (${conditionalSetting.origin.toString()})`,
    origin: setting.origin,
    advice: `Set ${conditionalSetting.key} in a document that always applies, a variable or an argument.`,
  });
}
