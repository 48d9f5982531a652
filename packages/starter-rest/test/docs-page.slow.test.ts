import { Controller, Get } from '@vernal/starter-rest';
import { z } from 'zod';
import { describeInBrowser, launchBrowser } from '../../cli/test/browser.js';
import { serveRest } from './serve.js';

const MARKUP = '</title><b id="marked">bold</b> & "quoted"';

@Controller('/greetings')
class Greetings {
  @Get('/', { summary: MARKUP, description: `${MARKUP} and \`List<T>\``, response: z.string().describe(MARKUP) })
  greet() {
    return 'Hello from the controller';
  }
}

describeInBrowser('the docs page', () => {
  test("needs no network, shows users' text as text, and can call the API", async () => {
    const api = await serveRest('fastify', [Greetings], {
      settings: {
        'vernal.rest.base-path': '/api',
        'vernal.rest.openapi.enabled': true,
        'vernal.rest.openapi.title': MARKUP,
      },
    });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      const complaints: string[] = [];
      page.on('pageerror', (error) => complaints.push(error.message));
      page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
      await page.route(
        (url) => url.origin !== api.url,
        (route) => (complaints.push(route.request().url()), route.abort()),
      );

      await page.goto(`${api.url}/docs`);
      await page.locator('.opblock-summary-control').click();
      await page.getByRole('button', { name: 'Try it out' }).click();
      await page.getByRole('button', { name: 'Execute' }).click();

      expect(await page.locator('.live-responses-table .highlight-code').innerText()).toContain(
        'Hello from the controller',
      );
      expect(await page.title()).toBe(MARKUP);
      expect(await page.locator('.opblock-summary-description').innerText()).toBe(MARKUP);
      expect(await page.locator('.opblock-description').first().innerText()).toMatch(
        /^<\/title><b id=.marked.>bold<\/b> & .quoted. and List<T>/,
      );
      expect(await page.locator('#marked').count()).toBe(0);
      expect(complaints).toEqual([]);
    } finally {
      await browser.close();
    }
  }, 180_000);
});
