import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, createProject } from '../../../../test/support/project.js';
import { load } from './support.js';

const MB = 1024 * 1024;
const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('');
const doubling = (seed: string, steps: number) =>
  `a0=${seed}\n${times(steps, (i) => `a${i + 1}=\${a${i}}\${a${i}}\n`)}`;

const project = createProject({
  'src/main.ts': `
    import { Application, bootstrap, ConfigurationProperties, listOf, mapOf, Property } from '@vernal/boot';
    @ConfigurationProperties('s')
    class Settings {
      @Property(mapOf(String)) map = {};
      @Property(mapOf(Number)) numbers = {};
      @Property(listOf(String)) list = [];
      text = '';
    }
    @Application({ scan: false, imports: [Settings] }) class App {}
    const context = await bootstrap(App, { cwd: process.env.FOLDER });
    console.log('entries:', Object.keys(context.getBean(Settings).map).length);`,
});

function runInSmallHeap(file: string, text: string) {
  const FOLDER = createFolder();
  writeFileSync(join(FOLDER, file), text);
  return project.run({ env: { FOLDER }, nodeArgs: ['--max-old-space-size=256'] });
}

const [PROPERTIES, YAML, JSON_FILE] = ['application.properties', 'application.yml', 'application.json'];

test.each<[string, string, () => string]>([
  ['application.yml is larger than 8 MB', YAML, () => '#'.repeat(8 * MB + 1)],
  ['application.yml nests more than 100 deep', YAML, () => `a: ${'['.repeat(MB)}`],
  ['application.json nests more than 100 deep', JSON_FILE, () => `{"a": ${'['.repeat(MB)}`],
  ['application.properties nests more than 100 deep', PROPERTIES, () => `s.map${'.a'.repeat(3 * MB)}=1`],
  ['application.properties has more than 100,000 values', PROPERTIES, () => 'a\n'.repeat(3 * MB)],
  ['application.json has more than 100,000 values', JSON_FILE, () => `{"a": [${'{},'.repeat(2 * MB)}1]}`],
  ['.env has more than 100,000 values', '.env', () => 'A=\n'.repeat(2 * MB)],
  ['application.properties has more than 8 MB of keys', PROPERTIES, () => `${'k'.repeat(MB)}[]=${','.repeat(MB)}`],
  [
    'application.properties has keys of more than 500,000 parts',
    PROPERTIES,
    () => times(50_000, (i) => `s.map.k${i}${'.a'.repeat(50)}\n`),
  ],
  ['application.properties has more than 1,000 documents', PROPERTIES, () => 'a\n#---\n'.repeat(1001)],
  ['application.yml has more than 400,000 YAML tokens', YAML, () => `a: [${'{},'.repeat(MB)}]`],
  ['application.yml has more than 400,000 YAML tokens', YAML, () => `a: "${'x'.repeat(7 * MB)}"`],
  ['application.yml is malformed', YAML, () => `a: "${'\\q'.repeat(MB)}"`],
  [
    'application.yml has aliases that expand to more than 100,000 values',
    YAML,
    () => `a0: &a0 [x]\n${times(50, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]\n`)}`,
  ],
  ['s.text expands to more than 8 MB', PROPERTIES, () => `${doubling('x', 60)}s.text=\${a60}`],
  ['s.text has placeholders more than 100 deep', PROPERTIES, () => `s.text=${'${'.repeat(MB)}${'}'.repeat(MB)}`],
  ['s.text has more than 100,000 placeholders', PROPERTIES, () => `s.text=${'${a:}'.repeat(MB)}`],
  [
    'takes one binding past 16 MB of text',
    PROPERTIES,
    () => doubling('x', 22) + times(2000, (i) => `s.map.k${i}=\${a22}\n`),
  ],
  ['s.list takes one binding past 100,000 comma-separated items', PROPERTIES, () => `s.list=${','.repeat(7 * MB)}`],
  ['s.numbers.k100 takes one binding past 100 problems', PROPERTIES, () => times(50_000, (i) => `s.numbers.k${i}=x\n`)],
  ['vernal.profiles.active lists more than 1,000 items', PROPERTIES, () => `vernal.profiles.active=${'a,'.repeat(MB)}`],
])('refused inside a 256 MB heap: %s', async (refusal, file, text) => {
  const { code, stdout, stderr } = await runInSmallHeap(file, text());

  expect(stdout + stderr).toContain(refusal);
  expect(code).toBe(1);
});

test.each<[string, number, () => string]>([
  [PROPERTIES, 100_000, () => times(100_000, (i) => `s.map.k${i}=${'v'.repeat(60)}\n`)],
  [YAML, 60_000, () => `s:\n map:\n${times(60_000, (i) => `  k${i}: v\n`)}`],
])('%s with %d settings is bound inside a 256 MB heap', async (file, count, text) => {
  expect((await runInSmallHeap(file, text())).stdout).toContain(`entries: ${count}`);
});

test('a chain of 100 imports is read, and a longer one is refused', async () => {
  const chain = (length: number) => ({
    'application.properties': 'vernal.config.import=1.properties',
    ...Object.fromEntries(
      Array.from({ length }, (_, i) => [
        `${i + 1}.properties`,
        `last=${i + 1}\nvernal.config.import=optional:${i + 2}.properties`,
      ]),
    ),
  });

  expect((await load(chain(100))).getProperty('last')).toBe('100');
  await expect(load(chain(101))).rejects.toThrow('101.properties ends a chain of imports more than 100 deep');
});
