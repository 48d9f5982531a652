import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { describeInBrowser, launchBrowser } from './browser.js';
import { AWKWARD, createGraphShop, type createShop } from './support.js';

describeInBrowser('the HTML graph', () => {
  let browser: Browser;
  let trouble: string[];

  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());
  beforeEach(() => void (trouble = []));
  afterEach(() => expect(trouble).toEqual([]));

  /** Any error in the page, and any request but that for the page itself, fails the test. */
  async function open(shop: ReturnType<typeof createShop>) {
    expect((await shop.vernal('graph', 'dist/main.js', '--out', 'beans.html')).code).toBe(0);
    const url = pathToFileURL(join(shop.directory, 'beans.html')).href;
    const page = await browser.newPage({ viewport: { width: 1400, height: 800 }, offline: true });
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('console', (message) => trouble.push(message.text()));
    page.on('request', (request) => request.url() === url || trouble.push(request.url()));
    await page.goto(url);
    return page;
  }

  const drawn = (page: Page) => page.locator('.bean text:not(.more)').allTextContents();
  const listed = (page: Page) => page.locator('#list a').allTextContents();
  const untilSelected = (page: Page, label: string) => page.locator('h2').getByText(label, { exact: true }).waitFor();

  async function expectReadable(page: Page) {
    const canvas = (await page.locator('#canvas').boundingBox())!;
    const boxes = await page.$$eval('.bean rect', (all) => all.map((each) => each.getBoundingClientRect().toJSON()));
    const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    expect(boxes.filter((a) => boxes.some((b) => overlap(a, b)))).toEqual([]);
    expect(boxes.filter(({ left, right }) => left < canvas.x || right > canvas.x + canvas.width)).toEqual([]);
    expect(Math.min(...boxes.map(({ height }) => height))).toBeGreaterThan(18);
  }

  it('draws a small graph whole, and focuses on the bean that is clicked', async () => {
    const audit = `
      import { Component, Profile } from '@vernal/boot';
      @Component() @Profile('prod') export class Audit {}`;
    const page = await open(
      createGraphShop(['Till', 'Orders', 'Stock', 'Clock'], [[1], [2]], { 'src/audit.ts': audit }),
    );
    expect(await drawn(page)).toEqual(expect.arrayContaining(['Till', 'Orders', 'Stock', 'Clock']));
    expect(await page.locator('.arrow').count()).toBe(2);
    await expectReadable(page);

    await page.locator('.bean', { hasText: 'Orders' }).click();
    await untilSelected(page, 'Orders');
    expect((await drawn(page)).sort()).toEqual(['Orders', 'Stock', 'Till']);
    expect(await page.locator('#details').textContent()).toMatch(/src\/beans.ts.*Needs 1Stock.*Needed by 1Till/);

    await page.getByRole('link', { name: 'Audit' }).click();
    await untilSelected(page, 'Audit');
    expect(await page.locator('#details').textContent()).toMatch(/switched off.*Off because.*prod/);
    await page.goBack();
    await untilSelected(page, 'Orders');
    await page.getByText('Show all').click();
    await page.locator('.bean', { hasText: 'Clock' }).waitFor();
  });

  it('zooms, pans and fits', async () => {
    const page = await open(createGraphShop(['Till', 'Orders'], [[1]]));
    const box = async () => (await page.locator('.bean', { hasText: 'Till' }).boundingBox())!;
    const fitted = await box();
    await page.getByLabel('Zoom in').click();
    const zoomed = await box();
    expect(zoomed.width).toBeGreaterThan(fitted.width * 1.2);
    await page.mouse.move(400, 100);
    await page.mouse.down();
    await page.mouse.move(450, 100);
    await page.mouse.up();
    expect((await box()).x).toBeCloseTo(zoomed.x + 50, 0);
    await page.getByText('Fit').click();
    expect(await box()).toEqual(fitted);
  });

  it('stays readable and searchable at 1,000 beans, of which one is needed by all', async () => {
    const labels = Array.from({ length: 1000 }, (_, index) => `Service${index}`);
    const needs = labels.map((_, index) => (index === 0 ? [] : [...new Set([0, index >> 1, index - 1])]));
    const page = await open(createGraphShop(labels, needs));
    expect(await page.locator('#counts').textContent()).toMatch(/^1,0\d\d beans/);
    expect((await drawn(page)).length).toBeGreaterThan(3);

    await page.keyboard.press('/');
    await page.keyboard.type('service77');
    expect(await listed(page)).toEqual(labels.filter((label) => label.startsWith('Service77')));
    await page.keyboard.press('Enter');
    await untilSelected(page, 'Service77');
    expect(await drawn(page)).toEqual(expect.arrayContaining(['Service0', 'Service38', 'Service76', 'Service154']));
    await expectReadable(page);

    await page.locator('#details').getByText('Service0', { exact: true }).click();
    await untilSelected(page, 'Service0');
    expect(await page.locator('#details a').count()).toBe(999);
    expect(await page.locator('.selected .more').textContent()).toBe('+985');
    await expectReadable(page);

    await page.getByLabel('Search').fill('no such bean');
    expect([await listed(page), await page.getByRole('status').textContent()]).toEqual([[], 'No bean matches.']);
  });

  it("shows users' text as text", async () => {
    const page = await open(createGraphShop(AWKWARD, [[1]]));
    expect(await listed(page)).toEqual(expect.arrayContaining(AWKWARD));
    await page.locator('#list a', { hasText: 'onerror' }).click();
    await untilSelected(page, AWKWARD[0]!);
    expect([await page.locator('img').count(), await page.title()]).toEqual([0, 'Shop: beans']);
  });
});
