import { Origin, type PropertySource } from '@vernal/core';
import { findSetting, Setting } from '@vernal/core/internal';
import { parseJson } from '../formats/json.js';
import { Lines } from '../formats/lines.js';
import { flattenTree, type Tree } from '../formats/tree.js';
import { SourceNames } from '../source-names.js';

/** The settings in `vernal.application.json`, taken from the highest source that has any. */
export function inlineJsonSource(sources: readonly PropertySource[]): PropertySource | undefined {
  const holder = sources
    .flatMap((source) => [
      findSetting([source], 'vernal.application.json'),
      // These two are read whatever the prefix of the variables is.
      Setting.read(source, 'VERNAL_APPLICATION_JSON') ?? Setting.read(source, 'SPRING_APPLICATION_JSON'),
    ])
    .find((setting) => setting?.text.trim());
  return holder && new JsonSource(SourceNames.inlineJson).add(holder, '', (tree) => tree);
}

/** Cloud Foundry's variables as `vcap.application.*` and `vcap.services.<name>.*`. */
export function cloudFoundrySource(sources: readonly PropertySource[]): PropertySource | undefined {
  const application = findSetting(sources, 'VCAP_APPLICATION');
  const services = findSetting(sources, 'VCAP_SERVICES');
  if (!application && !services) return undefined;
  const source = new JsonSource(SourceNames.cloudFoundry);
  if (application) source.add(application, 'vcap.application', (tree) => tree);
  if (services) source.add(services, 'vcap.services', byServiceName);
  return source.joinLists();
}

/** `VCAP_SERVICES` groups service instances by offering. This indexes them by instance name. */
function byServiceName({ offset, children }: Tree): Tree {
  const named = new Map<string, Tree>();
  for (const [label, offering] of children ?? []) {
    for (const instance of offering.children?.values() ?? [])
      named.set(instance.children?.get('name')?.text ?? label, instance);
  }
  return { offset, children: named };
}

/** The values inside settings that hold JSON. Each has the origin of the setting that holds it. */
class JsonSource implements PropertySource {
  readonly #values = new Map<string, { value: string; holder: Setting }>();

  constructor(readonly name: string) {}

  add(holder: Setting, prefix: string, arrange: (tree: Tree) => Tree): this {
    const lines = new Lines({ name: holder.name, text: holder.text });
    for (const { key, value } of flattenTree(arrange(parseJson(lines)), lines, prefix))
      this.#values.set(key, { value, holder });
    return this;
  }

  /** Also gives each list of scalars under its own key, joined by commas. */
  joinLists(): this {
    for (const [key, { value, holder }] of [...this.#values]) {
      const [, list] = /^(.*)\[\d+\]$/.exec(key) ?? [];
      const before = list && this.#values.get(list);
      if (list) this.#values.set(list, { value: before ? `${before.value},${value}` : value, holder });
    }
    return this;
  }

  getProperty(key: string): string | undefined {
    return this.#values.get(key)?.value;
  }

  keys(): Iterable<string> {
    return this.#values.keys();
  }

  getOrigin(key: string): Origin {
    return new Origin({ ...this.#values.get(key)?.holder.origin, source: this.name });
  }
}
