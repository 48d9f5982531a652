import { Binder, DataSize, Duration, listOf, mapOf, Property, VernalError, type PropertyType } from '@vernal/boot';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from './support.js';

const SCALARS = { string: String, number: Number, boolean: Boolean, duration: Duration, datasize: DataSize };

type ObjectShape = { object: Record<string, Shape> };
type Shape = keyof typeof SCALARS | { list: Shape } | { map: Shape } | ObjectShape;

/** `../data/config-cases.md` explains the fields, and where the values come from. */
interface Case {
  name: string;
  group: string;
  files: Record<string, string>;
  env?: Record<string, string>;
  args?: string[];
  defaults?: Record<string, string>;
  expect?: Record<string, string | null>;
  profiles?: string[];
  bind?: { prefix: string; shape: ObjectShape; value?: object };
  error?: string[];
  read?: string[];
}

const cases: Case[] = JSON.parse(readFileSync(join(__dirname, '../data/config-cases.json'), 'utf8'));

function typeOf(shape: Shape): PropertyType {
  if (typeof shape === 'string') return SCALARS[shape];
  if ('list' in shape) return listOf(typeOf(shape.list));
  return 'map' in shape ? mapOf(typeOf(shape.map)) : classOf(shape);
}

function classOf({ object }: ObjectShape) {
  class Settings {}
  for (const [name, shape] of Object.entries(object)) Property(typeOf(shape))(Settings.prototype, name);
  return Settings;
}

async function run({ files, env = {}, args = [], defaults, bind, read = [] }: Case) {
  const environment = await load(files, { env, args, defaultProperties: defaults });
  for (const key of read) environment.getProperty(key);
  return { environment, bound: bind && new Binder(environment).bind(bind.prefix, classOf(bind.shape)) };
}

test.each(cases.filter(({ error }) => !error))('$group: $name', async (rule) => {
  const { environment, bound } = await run(rule);

  const values = Object.keys(rule.expect!).map((key) => [key, environment.getProperty(key) ?? null]);
  expect(Object.fromEntries(values)).toEqual(rule.expect);
  expect(bound).toEqual(rule.bind?.value);
  if (rule.profiles) expect(environment.activeProfiles).toEqual(rule.profiles);
});

test.each(cases.filter(({ error }) => error))('$group: $name', async (rule) => {
  const error: unknown = await run(rule).catch((thrown) => thrown);

  expect(error).toBeInstanceOf(VernalError);
  for (const part of rule.error!) expect((error as Error).message.toLowerCase()).toContain(part.toLowerCase());
});
