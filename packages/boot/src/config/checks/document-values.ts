import type { Environment, PropertySource, StartupWarnings } from '@vernal/core';
import { PropertyPathView } from '@vernal/core/internal';
import { settingWarning } from '../../binding/warnings.js';
import { ConfigTreeSource } from '../files/config-tree.js';
import { DocumentSource } from '../files/documents.js';

/** `@stage@` as a whole value, or `@project.version@` inside one. */
const MAVEN_PLACEHOLDER = /^@[a-z][\w.-]*@$|(?<![\w@])@[a-z][\w-]*\.[\w.-]+@/i;

/** The keys below `vernal.config` that are read before any file is. */
const LOCATION_KEYS = ['name', 'location', 'additional-location', 'on-not-found'];

/** Warns of the values in a loaded document that do not have the effect that their author probably expects. */
export function checkDocument(source: PropertySource, environment: Environment, warnings: StartupWarnings): void {
  if (source instanceof ConfigTreeSource) checkLiteralSecrets(source, environment, warnings);
  if (source instanceof DocumentSource && !source.secret) checkMavenPlaceholders(source, warnings);

  const config = PropertyPathView.root([source]).at('vernal.config');
  for (const name of config.hasChildren ? LOCATION_KEYS : []) {
    const [setting] = config.at(name).settings();
    if (!setting) continue;
    const fix = 'Give it as an argument or a variable. To read another file from this one, use vernal.config.import.';
    warnings.add(settingWarning('IGNORED_PROPERTY', `${setting.key} has no effect in a file.`, setting.origin, fix));
  }
}

function checkMavenPlaceholders(source: DocumentSource, warnings: StartupWarnings): void {
  for (const { key, value } of source.entries.values()) {
    if (!String(value).includes('@') || !MAVEN_PLACEHOLDER.test(value)) continue;
    const description = `${key} holds a placeholder for Maven's resource filtering, which Vernal does not replace.`;
    const fix = 'Write the value itself, or a ${placeholder}.';
    warnings.add(settingWarning('MAVEN_PLACEHOLDER', description, source.getOrigin(key), fix));
  }
}

function checkLiteralSecrets(source: ConfigTreeSource, environment: Environment, warnings: StartupWarnings): void {
  for (const [key, text] of source.literalSecrets) {
    const names = Array.from(text.matchAll(/\$\{([\w.-]{1,100})[:}]/g), ([, name]) => name!);
    if (!names.some((name) => environment.getOrigin(name))) continue;
    const description = `${key} is a mounted secret, so the placeholder in it is not replaced.`;
    const fix = 'Put the complete value in the file, or build the value in a config file.';
    warnings.add(settingWarning('PLACEHOLDER_IN_SECRET', description, source.getOrigin(key), fix));
  }
}
