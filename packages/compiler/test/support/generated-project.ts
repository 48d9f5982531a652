import fc from 'fast-check';

/** Few names, so that many files declare the same one. */
const INTERFACE_NAMES = ['Repo', 'Port', 'Rule'];
const FILES = 4;
const BARRELS = 3;

/** A name that a file exports. */
interface Export {
  readonly file: string;
  readonly path: string;
  /** The number of the file that declares it. */
  readonly origin: number;
  readonly isInterface: boolean;
}

type Pick = <T>(choices: readonly T[]) => T;

/**
 * Gives the files of a project in a folder. Its interfaces and components reach each other through barrels, renames,
 * namespaces and `paths`, in cycles, and under equal names. It does not know what the right wiring is.
 */
export const arbitraryProject = fc.infiniteStream(fc.noBias(fc.nat())).map((numbers) => (folder: string) => {
  const pick: Pick = (choices) => choices[numbers.next().value % choices.length]!;
  const names = Array.from({ length: FILES }, () => pick(INTERFACE_NAMES));
  const exports: Export[] = names.flatMap((name, origin) => [
    { file: `f${origin}`, path: name, origin, isInterface: true },
    { file: `f${origin}`, path: 'Bean', origin, isInterface: false },
    { file: `f${origin}`, path: 'default', origin, isInterface: true },
  ]);
  const specifierOf = (file: string) => `'${pick(['.', `~/${folder}`])}/${file}.js'`;
  const files: Record<string, string> = {};

  for (let index = 0; index < BARRELS; index++) {
    const { text, added } = writeBarrel(`b${index}`, exports, pick, specifierOf);
    files[`src/${folder}/b${index}.ts`] = text;
    exports.push(...added);
  }
  for (const [origin, name] of names.entries()) {
    files[`src/${folder}/f${origin}.ts`] = writeDeclarations(
      `${folder}f${origin}`,
      name,
      origin,
      exports,
      pick,
      specifierOf,
    );
  }
  return files;
});

function writeBarrel(file: string, exports: readonly Export[], pick: Pick, specifierOf: (file: string) => string) {
  const whole = pick(exports).file;
  const added = exports
    .filter((each) => each.file === whole && each.path !== 'default')
    .map((each) => ({ ...each, file }));
  const lines = [`export ${pick(['', 'type '])}* from ${specifierOf(whole)};`];
  // Its own export of a name hides the one that `export *` would pass on.
  for (const name of [pick(INTERFACE_NAMES), `Renamed${file}`]) {
    const target = pick(exports.filter(({ path }) => !path.includes('.')));
    const from = specifierOf(target.file);
    lines.push(
      pick([
        `export { ${target.path} as ${name} } from ${from};`,
        `export type { ${target.path} as ${name} } from ${from};`,
        `import { ${target.path} as Local${name} } from ${from};\nexport { Local${name} as ${name} };`,
        `import type { ${target.path} as Local${name} } from ${from};\nexport type ${name} = Local${name};`,
      ]),
    );
    const hidden = added.findIndex(({ path }) => path === name);
    added.splice(hidden < 0 ? added.length : hidden, 1, { ...target, file, path: name });
  }
  const spaced = pick(exports).file;
  lines.push(`export * as ns${file} from ${specifierOf(spaced)};`);
  const members = exports.filter((each) => each.file === spaced && each.path !== 'default');
  added.push(...members.map((each) => ({ ...each, file, path: `ns${file}.${each.path}` })));
  return { text: lines.join('\n'), added };
}

function writeDeclarations(
  id: string,
  name: string,
  origin: number,
  exports: readonly Export[],
  pick: Pick,
  specifierOf: (file: string) => string,
) {
  const imports = [`import { Component } from '@vernal/boot';`];
  const refer = (choices: readonly Export[]) => {
    const { file, path } = pick(choices);
    const [first, ...rest] = path.split('.');
    const [local, from, type] = [`T${imports.length}`, specifierOf(file), pick(['', 'type '])];
    const isWhole = first !== 'default' && pick([true, false, false]);
    imports.push(`import ${type}${isWhole ? `* as ${local}` : `{ ${first} as ${local} }`} from ${from};`);
    return [local, ...(isWhole ? [first] : []), ...rest].join('.');
  };
  const interfaces = exports.filter(({ isInterface }) => isInterface);
  const earlier = interfaces.filter((each) => each.origin < origin);
  const heritage = () => (earlier.length > 0 && pick([true, false]) ? `extends ${refer(earlier)} ` : '');
  const parameters = [0, 1, 2].map((index) => `readonly p${index}: () => ${refer(exports)}[]`);
  const body = `
    export interface ${name} ${heritage()}{}
    export default interface Main ${heritage()}{}
    abstract class Base implements ${refer(interfaces)} {}
    @Component({ name: '${id}' })
    export class Bean extends Base implements ${refer(interfaces)} {
      id = '${id}';
      constructor(${parameters.join(', ')}) { super(); }
      given = (): unknown[] => [this.p0(), this.p1(), this.p2()];
    }`;
  return imports.join('\n') + body;
}
