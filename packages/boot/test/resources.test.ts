import { ResourceLoader } from '@vernal/boot';
import { createFolder } from '../../../test/support/project.js';

test.each([
  ['a.txt', '/cwd/a.txt'],
  ['file:./config/', '/cwd/config'],
  ['file:/etc/a b.txt', '/etc/a b.txt'],
  ['file:///etc/a%20b.txt', '/etc/a b.txt'],
  ['classpath:a.txt', '/root/a.txt'],
  ['classpath:/config/a.txt', '/root/config/a.txt'],
])('%s is %s', (location, path) => {
  expect(new ResourceLoader({ cwd: '/cwd', packageRoot: '/root' }).getResource(location).path).toBe(path);
});

test('a resource is read without its byte-order mark', () => {
  const loader = new ResourceLoader({ cwd: createFolder({ 'a.txt': '\uFEFFhello' }) });
  expect(loader.getResource('a.txt').readText()).toBe('hello');
  expect([loader.getResource('a.txt').exists(), loader.getResource('b.txt').exists()]).toEqual([true, false]);
});

test('an unknown prefix is refused', () => {
  expect(() => new ResourceLoader().getResource('vault:secret')).toThrow(/unknown prefix vault:/);
});
