import { Binder, ConfigurationProperties, listOf, mapOf, Property } from '@vernal/boot';
import {
  ArrayMinSize,
  IsEmail,
  IsInt,
  IsNotEmpty,
  IsOptional,
  IsString,
  Max,
  Min,
  MinLength,
  ValidateNested,
} from 'class-validator';
import { environmentOf, problemsOf, start } from './support.js';

const problemsBinding = (type: new () => object, values: object) =>
  problemsOf(() => new Binder(environmentOf(values)).bind('shop', type));
const sentences = (problems: string[]) => problems.map((problem) => problem.split('\n')[0]);

class Till {
  @Min(1) float = 1;
}

test('rules run on nested classes, list items and map entries, once each, and give the line', async () => {
  @ConfigurationProperties('shop')
  class Shop {
    @Property({ rules: [Max(100)] }) pageSize = 20;
    @ValidateNested() main = new Till();
    @Property(listOf(Till)) tills: Till[] = [];
    @Property(mapOf(Till)) branches = {};
  }
  const yaml =
    'shop:\n  pageSize: 101\n  main.float: 0\n  tills:\n  - float: 1\n  - float: -1\n  branches.York.float: -2';

  expect(await problemsOf(() => start({ 'application.yml': yaml }, { beans: [Shop] }))).toEqual([
    'shop.pageSize must not be greater than 100, but is "101".\n     application.yml:2:13',
    'shop.main.float must not be less than 1, but is "0".\n     application.yml:3:15',
    'shop.tills[1].float must not be less than 1, but is "-1".\n     application.yml:6:12',
    'shop.branches.York.float must not be less than 1, but is "-2".\n     application.yml:7:24',
  ]);
});

test('a value that does not convert is reported once, beside the broken rules of other fields', async () => {
  class Shop {
    @IsInt() size?: number;
    @Max(1) count = 0;
  }

  expect(sentences(await problemsBinding(Shop, { 'shop.size': 'x', 'shop.count': 2 }))).toEqual([
    'shop.size must be a number, but is "x".',
    'shop.count must not be greater than 1, but is "2".',
  ]);
});

test('a missing value is one problem however many rules it breaks, and a bad default says so', async () => {
  class Mail {
    @IsString() @IsNotEmpty() host!: string;
    @IsOptional() @IsEmail() from?: string;
    @Min(1) port = 0;
  }
  class Shop {
    mail = new Mail();
  }

  expect(await problemsBinding(Shop, {})).toEqual([
    expect.stringMatching(/^shop.mail.host is not set/),
    expect.stringMatching(/^shop.mail.port must not be less than 1, but is "0".\s+That is its default/),
  ]);
});

test('rules on a list as a whole and on each value are reported', async () => {
  class Shop {
    @ArrayMinSize(3) tags: string[] = [];
    @IsEmail({}, { each: true }) owners: string[] = [];
  }

  expect(sentences(await problemsBinding(Shop, { shop: { tags: ['a', 'b'], owners: 'a@example.com,b' } }))).toEqual([
    'shop.tags must contain at least 3 elements, but is "a,b".',
    'shop.owners has values that each must be an email, but is "a@example.com,b".',
  ]);
});

test("a secret is masked, also behind a placeholder, in a list and in a rule's own message", async () => {
  class Shop {
    @MinLength(20, { message: '$value is too short' }) apiKey = '';
    @MinLength(20) greeting = '';
    @ArrayMinSize(3) names: string[] = [];
    @ArrayMinSize(3) items: string[] = [];
    @MinLength(99, { message: '$value is too short' }) url = '';
  }
  const hidden = '${shop.api-key}';
  const shop = {
    apiKey: 'hunter2',
    greeting: hidden,
    names: hidden,
    items: ['a', hidden],
    url: 'redis://me:hunter2@cache',
  };

  const problems = await problemsBinding(Shop, { shop });

  expect(problems).toHaveLength(5);
  for (const problem of problems) expect(problem).toContain('******');
  expect(problems.join()).not.toContain('hunter2');
});

test('a subclass keeps the rules that it inherits', async () => {
  class Base {
    @Property({ rules: [Max(1)] }) size = 0;
  }

  expect(await problemsBinding(class extends Base {}, { 'shop.size': 2 })).toHaveLength(1);
});
