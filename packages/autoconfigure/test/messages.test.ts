import { type MessageArguments, MessageSource, MessageSourceAutoConfiguration } from '@vernal/autoconfigure';
import { ApplicationContext, MapPropertySource } from '@vernal/boot';
import { ContextRunner } from '@vernal/test';
import fc from 'fast-check';
import { createFolder } from '../../../test/support/project.js';

const runner = new ContextRunner()
  .withAutoConfigurations(MessageSourceAutoConfiguration)
  .withProperties({ 'vernal.messages.fallback-to-system-locale': false });

const sourceOf = (files: Record<string, string | Uint8Array>, settings = {}) =>
  runner
    .withDirectory(createFolder(files))
    .withProperties({ 'vernal.messages': settings })
    .run(({ context }) => context.getBean(MessageSource));

const format = async (pattern: string, args: MessageArguments, locale = 'en-US') =>
  (await sourceOf({ 'messages.properties': `\nm=${pattern}` })).getMessage('m', args, locale);

test("a child context falls back on its parent's messages", async () => {
  const cwd = createFolder({ 'parent.properties': 'a=parent\nb=parent {0}', 'child.properties': 'a=child' });
  const startWith = async (name: string, parent?: ApplicationContext) => {
    const context = new ApplicationContext({ parent }).register(MessageSourceAutoConfiguration);
    const settings = { 'vernal.messages.basename': `file:${cwd}/${name}` };
    context.environment.propertySources.addFirst(new MapPropertySource(name, settings));
    await context.refresh();
    return context;
  };
  await using parent = await startWith('parent');
  await using child = await startWith('child', parent);

  const messages = child.getBean(MessageSource);
  expect(['a', 'b', 'c'].map((code) => messages.findMessage(code, ['x']))).toEqual(['child', 'parent x', undefined]);
});

describe('finding a message', () => {
  const files = {
    'messages.properties': 'a=base\nb=base\nc=base',
    'messages_pt.properties': 'a=pt\nb=pt',
    'messages_pt_BR.properties': 'a=pt-BR',
    'messages_zh_Hant.properties': 'a=繁',
    'messages_de.properties': Buffer.from('a=grüß\r\nb=\\u00e4', 'latin1'),
  };

  test.each([
    ['pt-BR', 'pt-BR pt base'],
    ['pt_br', 'pt-BR pt base'],
    [new Intl.Locale('pt-BR-u-nu-latn'), 'pt-BR pt base'],
    ['pt-PT', 'pt pt base'],
    ['zh-Hant-TW', '繁 base base'],
    ['de', 'grüß ä base'],
    ['fr', 'base base base'],
    ['../../secrets', 'base base base'],
  ])('falls back from %s', async (locale, expected) => {
    const messages = await sourceOf(files);
    expect(['a', 'b', 'c'].map((code) => messages.getMessage(code, [], locale)).join(' ')).toBe(expected);
  });

  test('the default locale stands in for none, and for one that has no bundle', async () => {
    const messages = await sourceOf(files, { defaultLocale: 'pt' });
    expect([undefined, 'fr', 'zh-Hant'].map((locale) => messages.getMessage('b', [], locale))).toEqual([
      'pt',
      'pt',
      'base',
    ]);
    await expect(sourceOf(files, { defaultLocale: '!' })).rejects.toThrow('a locale such as pt-BR');
  });

  test("the system's locale does so unless that is switched off", async () => {
    const { language } = new Intl.Locale(new Intl.NumberFormat().resolvedOptions().locale);
    const own = { 'messages.properties': 'a=base', [`messages_${language}.properties`]: 'a=system' };
    expect((await sourceOf(own, { fallbackToSystemLocale: true })).getMessage('a', [], 'tlh')).toBe('system');
    expect((await sourceOf(own)).getMessage('a', [], 'tlh')).toBe('base');
  });

  test('the first base name wins', async () => {
    const bundles = { 'i18n/shop.properties': 'a=shop', 'errors_de.properties': 'a=Fehler\nb=Fehler' };
    const messages = await sourceOf(bundles, { basename: 'i18n.shop, file:errors' });
    expect(['a', 'b'].map((code) => messages.getMessage(code, [], 'de'))).toEqual(['shop', 'Fehler']);
  });

  test('an unknown code is an error, or undefined, or itself', async () => {
    const messages = await sourceOf(files);
    expect(() => messages.getMessage('constructor', [], 'de')).toThrow('no message "constructor" for the locale de');
    expect(messages.findMessage('z')).toBeUndefined();
    expect((await sourceOf(files, { useCodeAsDefaultMessage: true })).getMessage('z')).toBe('z');
  });
});

describe('formatting', () => {
  const noon = new Date(2024, 2, 5, 12, 30);
  const files = '{0,plural,=0{no files} one{# file} other{# files}}';
  const choice = '{0,choice,0#none|1#one|1<{0,number,integer} items}';

  test.each<[string, MessageArguments, string, string]>([
    ['{1} and {0}, {2}', ['a', 'b'], 'en', 'b and a, {2}'],
    ['Hi {name} {toString}', { name: '{0}' }, 'en', 'Hi {0} {toString}'],
    ['{0} {1}', [1234.5, 10n ** 6n], 'de', '1.234,5 1.000.000'],
    ['{0,number,integer} {1, number, percent}', [2.6, 0.25], 'en', '3 25%'],
    ['{0,number,currency/EUR}', [5], 'en', '€5.00'],
    ['{0,number,#,##0.00} {0,number,#}', [1234], 'en', '1,234.00 1234'],
    ['{0,date,long} {0,time,short}', [noon], 'de', '5. März 2024 12:30'],
    ['{0}', [noon], 'de', '05.03.24, 12:30'],
    ['{0,list} / {0,list,or}', [['a', 'b']], 'de', 'a und b / a oder b'],
    [files, [0], 'en', 'no files'],
    [files, [1], 'en', '1 file'],
    [files, [1200], 'en', '1,200 files'],
    ['{0,plural,few{kilka} other{wiele}}', [3], 'pl', 'kilka'],
    ['{0,selectordinal,two{#nd} other{#th}}', [22], 'en', '22nd'],
    ['{0,select,cat{purrs} other{is a {0}}} #', ['dog'], 'en', 'is a dog #'],
    [choice, [-1], 'en', 'none'],
    [choice, [1], 'en', 'one'],
    [choice, [7], 'en', '7 items'],
    ["l'heure de {0}, it''s '{0}'", ['x'], 'fr', "l'heure de x, it's {0}"],
    ["it''s {verbatim", [], 'en', "it''s {verbatim"],
  ])('%s', async (pattern, args, locale, expected) => {
    expect(await format(pattern, args, locale)).toBe(expected);
  });

  test('always-use-message-format parses a message that has no arguments', async () => {
    const messages = await sourceOf({ 'messages.properties': "m=it''s" }, { alwaysUseMessageFormat: true });
    expect(messages.getMessage('m')).toBe("it's");
  });

  test.each([
    ['{0', 'A closing brace is expected at character 3'],
    ['{}', "An argument's number or name is expected"],
    ['{0,plural,one{x}}', 'The branch "other" is expected'],
    ['{0,choice,x}', 'A limit such as 1# is expected'],
    ['{0,nubmer}', 'There is no format named "nubmer"'],
    ['{0,number,currency}', '"currency" is no number style'],
    ['{0,date,yyyy}', '"yyyy" is no date or time style'],
    ['{1,number}', 'The argument 1 must be a number'],
  ])('%s is an error that names the file and the line', async (pattern, problem) => {
    await expect(format(pattern, [1, 'text'])).rejects.toThrow(
      `"m" (messages.properties:2) cannot be formatted: ${problem}`,
    );
  });

  test('any text can be quoted, and any other gives a text or a MessageFormatError', async () => {
    const pieces = fc.constantFrom(
      ...`{ } ' '' # | , 0 1 a {0} {0,plural, {0,choice, {0,select, other{ 1# 1<`.split(' '),
    );
    const texts = fc.sample(fc.string({ unit: pieces, maxLength: 12 }), { seed: 4, numRuns: 2000 });
    const lines = texts.map((text, index) => `raw${index}=${text}\nquoted${index}='{${text.replaceAll("'", "''")}'`);
    const messages = await sourceOf({ 'messages.properties': lines.join('\n') });
    const outcomes = texts.map((text, index) => {
      expect(messages.getMessage(`quoted${index}`, [1])).toBe(`{${text}`);
      try {
        return typeof messages.getMessage(`raw${index}`, [1]);
      } catch (error) {
        return ((error as Error).cause as Error).name;
      }
    });
    expect(new Set(outcomes)).toEqual(new Set(['string', 'SyntaxError']));
  });
});

test('with no bundle there is no MessageSource, and the error says what to create', async () => {
  await expect(sourceOf({ 'messages_backup.properties': 'a=b' })).rejects.toMatchObject({
    switchedOff: [
      { outcome: { reason: 'there is no message bundle named messages', remedy: 'Create messages.properties' } },
    ],
  });
});

test("the user's own MessageSource wins", async () => {
  const own = new (class extends MessageSource {
    findMessage = (code: string) => code.toUpperCase();
  })();
  const base = runner.withDirectory(createFolder({ 'messages.properties': 'a=b' })).withBean(MessageSource, own);
  expect(await base.run(({ context }) => context.getBean(MessageSource).getMessage('a'))).toBe('A');
});
