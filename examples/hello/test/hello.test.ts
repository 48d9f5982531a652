import { join } from 'node:path';
import { startProcess } from '../../../test/support/project.js';

function hello(...args: string[]) {
  return startProcess(process.execPath, ['dist/main.js', ...args], { cwd: join(__dirname, '..') }).exited;
}

test('greets the world, runs its destroy hook and exits by itself', async () => {
  const { code, stdout, stderr } = await hello();

  expect(stdout).toMatch(/^(Hello|Good evening), world!$[^]*^Guests today: 1$/m);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
});

test("joins names with the starter's bean", async () => {
  const { stdout } = await hello('Ada', 'Grace', 'Alan', '--hello.hour=9');

  expect(stdout).toContain('Hello, Ada, Grace, and Alan!');
  expect(stdout).toContain('Guests today: 3');
});

test('lets arguments override application.yml and the initializer', async () => {
  const { stdout } = await hello('Ada', 'Grace', '--hello.language=fr', '--hello.hour=20');

  expect(stdout).toContain('Bonsoir, Ada et Grace!');
});

test('fails with a report for a language that it does not speak', async () => {
  const { code, stderr } = await hello('--hello.language=de');

  expect(stderr).toContain('hello.language must be one of en, fr, it.');
  expect(code).toBe(1);
});
