import assert from 'node:assert/strict';
import { test } from 'node:test';
import { updateSiteSettings } from '../../dist/core/update-settings.js';
import { assertAccessible, openPage } from '../support/browser.js';
import { startSite } from '../support/site.js';
import { conversing } from '../support/threads.js';

test('a deep thread stays readable on a phone, in every theme and from right to left', async (t) => {
  const site = await startSite(t);
  const { say, answer } = conversing(site);
  const note = await site.publish('Tea or coffee?');
  for (let n = 0; n < 12; n++) await say(note, `fan${n}`, '', { type: 'like', reaction: n < 2 ? '🎉' : '' });
  let last = note;
  for (let n = 0; n < 4; n++) last = await answer(await say(last, 'bo', `Why${n}`), 'Because.');
  const page = await openPage(t, { viewport: { width: 360, height: 740 } });

  for (const [theme, language] of [
    ['paper', 'ar'],
    ...['paper', 'console', 'gazette', 'stream'].map((name) => [name, 'en']),
  ]) {
    await updateSiteSettings(site.context.db, { theme, language });
    await page.goto(`${site.url}/notes/${last.slug}`);
    await page.locator('.conversation a').click();
    const turn = page.locator('.response:target .e-content');
    assert.ok((await turn.boundingBox()).width > 260, theme);
    await assertAccessible(page);
  }
});
