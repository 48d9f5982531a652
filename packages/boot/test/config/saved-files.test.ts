import { ConfigSyntaxError } from '@vernal/boot';
import { createProject } from '../../../../test/support/project.js';
import { load } from './support.js';

const CLEAN = {
  'application.properties': '# Shop\nshop.name=Café € “A”\nshop.size=20\nshop.open=true\n',
  'application.yml': '# Shop\nshop:\n  name: Café € “A”\n  size: 20\n  open: true\n',
  'application.json': '{"shop": {\n"name": "Café € “A”",\n"size": 20\n, "open": true\n}}\n',
  '.env': '# Shop\nexport SHOP_NAME="Café € “A”"\nSHOP_SIZE=20\nSHOP_OPEN=\'true\'\n',
};

const windows1252 = (text: string) =>
  Buffer.from(text.replace('€', '\x80').replace('“', '\x93').replace('”', '\x94'), 'latin1');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

const SAVED: Record<string, (text: string) => string | Buffer> = {
  'UTF-8': (text) => text,
  'UTF-8 with a mark': (text) => `\uFEFF${text}`,
  'UTF-16 LE with a mark': (text) => utf16(`\uFEFF${text}`),
  'UTF-16 BE with a mark': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 LE with no mark': utf16,
  'UTF-16 BE with no mark': (text) => utf16(text).swap16(),
  'Windows-1252': windows1252,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'spaces after a number and a boolean': (text) => text.replace(/(20|true'?)\n/g, '$1 \t\n'),
  'no final newline': (text) => text.trimEnd(),
};

describe.each(Object.entries(CLEAN))('%s', (file, text) => {
  test.each(Object.entries(SAVED))('saved with %s reads as the clean file', async (_, save) => {
    const environment = await load({ [file]: save(text) });

    expect(environment.getProperty('shop.name')).toBe('Café € “A”');
    expect(environment.getProperty('shop.size', Number)).toBe(20);
    expect(environment.getProperty('shop.open', Boolean)).toBe(true);
    expect(environment.getOrigin('shop.name')).toMatchObject({ file, line: file.endsWith('yml') ? 3 : 2 });
  });

  test.each(['', '\n \n', '\uFEFF', file.endsWith('json') ? '// shop' : '# shop.name=a'])(
    '%j sets nothing',
    async (blank) => {
      expect((await load({ [file]: blank })).containsProperty('shop')).toBe(false);
    },
  );
});

test.each<[string, string | Buffer, number | undefined, RegExp]>([
  ['application.yml', 'a:\n\tb: 1', 2, /tab is used as indentation/],
  ['application.yml', 'a: 1\nb: 2\na: 3', 3, /"a" appears twice/],
  ['application.yml', 'a: 1\nb: [1, 2\nc: 3', 2, /flow sequence/],
  ['application.yml', 'a: [1]\nb: { x: {},\n  y: "}" # }\nc: 3', 2, /flow map/],
  ['application.yml', 'a: 1\nb: x: hunter2', 2, /in quotes/],
  ['application.yml', 'a: 1\nb: *hunter2', 2, /names no anchor/],
  ['application.yml', 'a: 1\nb: "\\hunter2"', 2, /escape/],
  ['application.yml', 'a: 1\nb: !!js/function hunter2', 2, /YAML tag/],
  ['application.yml', 'a:\n  b:\u00a01\n  c: 2', 2, /no-break space/],
  ['application.yml', 'a: 1\nb: [${C:hunter2}]', 2, /missing , or : between.*in quotes/s],
  ['application.yml', 'a=hunter2', 1, /key: value/],
  ['application.yml', 'a:\n  b: 1\n   c: hunter2\n', 3, /indented too far/],
  ['application.yml', 'a:\n  b: "1"\n  # note\n\n   c: hunter2\n', 5, /does not line up/],
  ['application.yml', 'a:\n    b: 1\n\n  # note\n  c: hunter2\n', 5, /does not line up/],
  ['application.yml', 'a:\n  - x\n - hunter2\n', 3, /does not line up/],
  ['application.yml', 'a:\n  b: 1\n  - hunter2\n', 3, /does not line up/],
  ['application.yml', 'a:\n  b:hunter2\n  c: 1\n', 2, /no colon followed by a space/],
  ['application.yml', 'a:\n  b: "hunter2\n  c: 1\nd: 1\n', 2, /quote is not closed/],
  ['application.yml', 'a:\n  b: 1\n\tc: hunter2', 3, /tab is used/],
  ['application.yml', 'a: 1\nb: @project.version@', 2, /Maven/],
  ['application.json', '{\n"a": 1,\n}', 2, /no comma before \}/],
  ['application.json', '{"a": [\n1,]}', 2, /no comma before \]/],
  ['application.json', '{\na: 1}', 2, /a key in double quotes/],
  ['application.json', '{"a": 1,\n"a": 2}', 2, /appears twice/],
  ['application.properties', 'a=1\nb=C:\\users', 2, /four hex digits/],
  ['application.properties', Buffer.from('efbbbf613d310a623de9', 'hex'), 2, /marked as UTF-8/],
  ['application.properties', Buffer.concat([Buffer.from('a=1\n'), utf16('b=2')]), 2, /mixes encodings/],
  ['application.properties', Buffer.from('fffe000061000000', 'hex'), undefined, /UTF-32/],
  ['.env', 'A=1\nB="hunter2', 2, /quote is not closed/],
  ['.env', 'A=1\nB hunter2', 2, /NAME=value/],
])('%s holding %j is refused with its line', async (file, content, line, reason) => {
  const error: unknown = await load({ [file]: content }).catch((thrown) => thrown);

  expect(error).toBeInstanceOf(ConfigSyntaxError);
  expect(error).toMatchObject({ file, line, message: expect.stringMatching(reason) });
  expect((error as Error).message).not.toMatch(/hunter/);
});

test('bytes that are unlikely to be Windows-1252 get a warning with their line', async () => {
  const main = `
    import { Application, bootstrap } from '@vernal/boot';
    @Application({ scan: false }) class App {}
    await bootstrap(App);`;
  const project = createProject({
    'src/main.ts': main,
    'application.properties': Buffer.from('a=1\nrussian=\xcc\xee\xf1\xea\xe2\xe0', 'latin1'),
    '.env': Buffer.concat([Buffer.from('A=é\n'), windows1252('B=é')]),
    'application.yml': windows1252(CLEAN['application.yml']),
  });

  const { stdout, stderr } = await project.run();

  const places = [...(stdout + stderr).matchAll(/another encoding \((.*?)\)/g)].map(([, place]) => place);
  expect(places).toEqual(['.env:1:3', 'application.properties:2:9']);
});
