import { createShop } from './support.js';

const shop = createShop();

describe('the command line', () => {
  it('prints its version and its help on standard output', async () => {
    expect(await shop.vernal('--version')).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+/) });
    expect((await shop.vernal('--help')).stdout).toMatch(/check[^]*explain[^]*graph[^]*schema[^]*index[^]*new/);
    expect(await shop.vernal('graph', '--help')).toMatchObject({ code: 0, stdout: expect.stringContaining('mermaid') });
  });

  it.each([
    ['', 'Usage'],
    ['chekc', 'Did you mean check'],
    ['check', 'entry'],
    ['check gone.js', 'There is no file at gone.js'],
    ['check dist', 'There is no file at dist'],
    ['check dist/main.js --server.port=1', 'unknown option'],
    ['check dist/main.js --timeout soon', '--timeout'],
    ['check src/main.ts --tsconfig gone.json', 'gone.json'],
    ['explain dist/main.js -- name', 'name'],
    ['graph dist/main.js --format png', 'mermaid'],
    ['graph dist/main.js --format dot --json', 'cannot be used with'],
    ['index dist/main.js --out src/index.ts', 'both must be TypeScript'],
    ['new app --starters mongo', 'Choose from'],
    ['new app --starters fastify,express', 'one web starter'],
    ['new app --tarballs dist', 'npm run pack'],
  ])('exits with 2 for "vernal %s"', async (line, message) => {
    const result = await shop.vernal(...line.split(' ').filter(Boolean));
    expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});
