import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createFolder, repository, startProcess } from './support/project.js';

const BREAKS = {
  'a removed function': ['export function a(): void; export function b(): void;', 'export function a(): void;'],
  'a type that is no longer exported': ['export interface A {}', 'interface A {}'],
  'a removed re-export': ['export * from "node:os";', ''],
  'a narrower parameter': ['export function a(x: string | URL): void;', 'export function a(x: string): void;'],
  'a new required parameter': ['export function a(): void;', 'export function a(x: string): void;'],
  'a wider result': ['export function a(): string;', 'export function a(): string | undefined;'],
  'a removed overload': ['export function a(): 1; export function a(x: 2): 2;', 'export function a(): 1;'],
  'a removed method': ['export class A { b(): void; }', 'export class A {}'],
  'a narrower method': ['export class A<T> { b(x: T | T[]): this; }', 'export class A<T> { b(x: T[]): this; }'],
  'a narrower constructor': ['export class A { constructor(x?: 1); }', 'export class A { constructor(x: 1); }'],
  'a removed static member': ['export class A { static b: 1; }', 'export class A { b: 1; }'],
  'a lost superclass': ['export class A extends Error {}', 'export class A {}'],
  'a new abstract method': ['export abstract class A {}', 'export abstract class A { abstract b(): void; }'],
  'a removed option': ['export interface AOptions { b?: 1; c?: 1; }', 'export interface AOptions { b?: 1; }'],
  'a narrower option': ['export interface A { b?: string | number; }', 'export interface A { b?: string; }'],
  'a new required member': ['export interface A {}', 'export interface A { b: 1; }'],
  'a property that may be absent': ['export interface A { readonly b: 1; }', 'export interface A { readonly b?: 1; }'],
  'a narrower alias': ["export type A = 'b' | 'c';", "export type A = 'b';"],
  'a changed constant': ['export const a: string;', 'export const a: number;'],
};

const ADDITIONS = {
  'a new export': ['export function a(): void;', 'export function a(): void; export class B {}'],
  'a new optional parameter': ['export class A { b(x: 1): this; }', 'export class A { b(x: 1 | 2, y?: 1): this; }'],
  'a new overload': ['export function a(): 1;', 'export function a(x: 2): 2; export function a(): 1;'],
  'a wider option': ['export interface AOptions { b?: 1; }', 'export interface AOptions { b?: number; c?: 1; }'],
  'a renamed private type': [
    'type B = { c: 1 }; export function a(x: B): void;',
    'type C = { c: 1 }; export function a(x: C): void;',
  ],
};

let breaks: string[];

beforeAll(async () => {
  const reports = (side: number) =>
    Object.entries({ ...BREAKS, ...ADDITIONS }).map(([name, pair]) => [
      `${name}.api.md`,
      `\`\`\`ts\n${pair[side]}\n\`\`\``,
    ]);
  const released = createFolder({ ...Object.fromEntries(reports(0)), 'a removed entry point.api.md': '' });
  const current = createFolder(Object.fromEntries(reports(1)));
  const script = `
    import { findBreaks } from '${pathToFileURL(join(repository, 'scripts/api-compatibility.mjs'))}';
    console.log(JSON.stringify(findBreaks(...process.argv.slice(1))));`;
  const args = ['--input-type=module', '--eval', script, released, current];
  breaks = JSON.parse((await startProcess(process.execPath, args, { cwd: repository }).exited).stdout);
});

const breaksOf = (name: string) => breaks.filter((text) => text.startsWith(`${name}.api.md: `));

test.each([...Object.keys(BREAKS), 'a removed entry point'])('%s is a break', (name) => {
  expect(breaksOf(name)).not.toEqual([]);
});

test.each(Object.keys(ADDITIONS))('%s is no break', (name) => {
  expect(breaksOf(name)).toEqual([]);
});
