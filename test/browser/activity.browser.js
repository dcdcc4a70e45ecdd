import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reportFailure } from '../../dist/core/activity/failures.js';
import { recordResponse } from '../../dist/core/responses/from-accounts.js';
import { recordMessage } from '../../dist/core/responses/private-messages.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { response } from '../support/responses.js';
import { startSite } from '../support/site.js';

const viewport = { width: 390, height: 844 };

async function siteWithNews(t) {
  const site = await startSite(t);
  const { db } = site.context;
  const note = await site.publish('Reeds');
  await db.write(() => {
    for (let n = 37; n > 0; n--) recordResponse(db, note.id, response(`Reader${n}`, 'reply', `Words${n}`));
    for (const name of ['Ana', 'Bo', 'Cy']) recordResponse(db, note.id, response(name, 'like'));
    recordMessage(db, null, response('Mira', 'reply', 'Psst', { authorName: 'M'.repeat(100) }));
    reportFailure(db, 'x', { headline: 'It failed.', detail: 'The disk is full.', route: '/admin/backups' });
  });
  return site;
}

for (const javaScriptEnabled of [true, false]) {
  test(`working through 37 responses on a phone, ${javaScriptEnabled ? 'with' : 'without'} script`, async (t) => {
    const site = await siteWithNews(t);
    const page = await openPage(t, { viewport, javaScriptEnabled });
    const rowOf = (name) => page.locator('.event', { has: page.getByText(name, { exact: true }) });
    const notice = page.getByRole('status');
    const topOf = async (locator) => (await locator.boundingBox()).y;

    /** The notice has to come into view. With script, `then` is exactly where the row was. */
    async function press(row, label, then = row) {
      await button(row, label).scrollIntoViewIfNeeded();
      const before = await topOf(row);
      await Promise.all([page.waitForEvent('load'), button(row, label).click()]);
      const top = await topOf(notice);
      assert.ok(top > 0 && top < viewport.height, `${label}: the notice is at ${top}`);
      if (javaScriptEnabled) assert.ok(Math.abs((await topOf(then)) - before) < 2, `${label} moved the page`);
    }

    await signInWith(page, site);
    await page.getByRole('link', { name: 'Activity 40 unread' }).click();
    await press(rowOf('Reader9'), 'Approve');
    await press(rowOf('Reader9'), 'Like');
    await rowOf('Reader9').getByText('You liked this.').waitFor();
    await press(rowOf('Reader10'), 'Reject', notice);
    await Promise.all([page.waitForEvent('load'), button(page, 'Undo').click()]);

    // As after reading a long reply: only the end of the row is on the screen.
    await button(rowOf('Reader11'), 'Reject').evaluate((element) => element.scrollIntoView());
    await Promise.all([page.waitForEvent('load'), button(rowOf('Reader11'), 'Reject').click()]);
    assert.ok((await topOf(notice)) > 0, 'Undo is in sight');
    await Promise.all([page.waitForEvent('load'), button(page, 'Undo').click()]);

    await rowOf('Reader12').getByRole('link', { name: 'Answer' }).click();
    await page.locator('textarea').fill('Thank you');
    await Promise.all([page.waitForURL(/activity/), page.locator('.answer-form button').first().click()]);
    await rowOf('Reader12').getByText('You answered: Thank you').waitFor();
    assert.ok((await topOf(notice)) < viewport.height, 'the answer leads back to its row');

    const spam = rowOf('Reader10');
    assert.equal(await button(spam, 'Block account').isVisible(), false);
    await spam.locator('summary').click();
    if (javaScriptEnabled) await assertAccessible(page);
    await press(spam, 'Block account', notice);
    assert.equal(await spam.count(), 0);

    await page.getByRole('link', { name: 'Waiting 37' }).click();
    await press(rowOf('Reader20'), 'Approve', notice);
    if (javaScriptEnabled) await assertAccessible(page);
    assert.deepEqual((await site.text('/notes/reeds')).match(/Words\d+(?=<)/g).sort(), [
      'Words12',
      'Words20',
      'Words9',
    ]);
  });
}
