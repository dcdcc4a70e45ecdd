import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNote } from '../../dist/core/notes/store.js';
import { startBluesky } from '../support/bluesky.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { copying } from '../support/copies.js';
import { startMastodon } from '../support/mastodon.js';
import { startSite } from '../support/site.js';

test('connecting, choosing and previewing copies', async (t) => {
  const [site, mastodon, bluesky] = [await startSite(t), await startMastodon(t), await startBluesky(t)];
  const page = await openPage(t);
  const box = (name) => page.getByRole('checkbox', { name, exact: true });
  await signInWith(page, site);

  await page.goto(`${site.url}/admin/accounts`);
  await page.getByLabel('Your server').fill(mastodon.url);
  await button(page, 'Connect Mastodon').click();
  await page.getByText('Connected @ada@social.example.').waitFor();
  await button(page, 'Tick by default').click();
  await page.getByText('It is now ticked').waitFor();
  await page.getByLabel('Handle').fill('ada.test');
  await page.getByLabel('App password').fill(bluesky.password);
  await page.getByText('Name the server').click();
  await page.getByLabel('Server (PDS)').fill(bluesky.url);
  await button(page, 'Connect Bluesky').click();
  await page.getByText('Connected @ada.test.').waitFor();
  await assertAccessible(page);

  await page.goto(`${site.url}/admin`);
  await page.getByLabel('Note', { exact: true }).fill(`#tea <b> ${'word '.repeat(70)}`);
  await box('Bluesky').check();
  await page.getByText('Tags, date').click();
  await box('Pinned').check();
  await page.reload();
  const ticked = await Promise.all(['Mastodon', 'Bluesky', 'Pinned', 'Page'].map((name) => box(name).isChecked()));
  assert.deepEqual(ticked, [true, true, true, false], 'the boxes come back with the unsaved text');
  await page.getByText('Cut to fit').waitFor();
  const previews = await page.locator('.copy-text').allTextContents();
  await assertAccessible(page);

  await button(page, 'Publish').click();
  await page.getByText('Published.').waitFor();
  await copying(site).copied();
  assert.deepEqual([mastodon.own()[0].sent.status, [...bluesky.records.values()][0].text], previews);
  assert.equal(findNote(site.context.db, 1).isPinned, true);
  await page.goto(`${site.url}/admin/notes/1`);
  await page.getByText('Cut to fit').waitFor();
  assert.equal(await page.locator('.copy-states .badge.success').count(), 2);
  await assertAccessible(page);
});
