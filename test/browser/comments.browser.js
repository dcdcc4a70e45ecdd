import assert from 'node:assert/strict';
import test from 'node:test';
import { TOKEN_AGE_MS } from '../../dist/core/comments/signing.js';
import { THEMES } from '../../dist/core/settings/store.js';
import { updateSiteSettings } from '../../dist/core/update-settings.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { sendComment } from '../support/comments.js';
import { startSite } from '../support/site.js';
import { waitFor } from '../support/wait.js';

const PHONE = { width: 375, height: 760 };

test('a reader and the owner have an exchange of five turns, without script', async (t) => {
  const site = await startSite(t);
  await updateSiteSettings(site.context.db, { author: 'Hal' });
  await site.publish('First frost.', { slug: 'frost' });
  const options = { javaScriptEnabled: false, viewport: PHONE };
  const [reader, owner] = [await openPage(t, options), await openPage(t, options)];
  await signInWith(owner, site);
  await owner.goto(`${site.url}/admin/comments`);
  await button(owner, 'Turn it on').click();
  await owner.getByText('The comment form is on.').waitFor();

  async function write(text) {
    await reader.getByLabel('Comment').fill(text);
    await reader.getByLabel('Name').fill('Ada');
    await button(reader, 'Preview').click();
    await reader.getByText('Not sent yet').waitFor();
    const previewedAt = Date.now();
    await waitFor(() => Date.now() > previewedAt + TOKEN_AGE_MS.min);
    await button(reader, 'Send').first().click();
    await reader.getByText('waits for approval').waitFor();
    await reader.getByRole('link', { name: 'Back to the note' }).click();
    await reader.waitForURL(/\/notes\/frost$/);
    assert.equal(await reader.getByText(text).count(), 0);
  }
  async function replyTo(words, text) {
    await reader.reload();
    await reader.locator('.response', { hasText: words }).getByRole('link', { name: 'Reply' }).click();
    await reader.locator('blockquote', { hasText: words }).waitFor();
    await write(text);
  }
  async function inActivity(words) {
    await owner.goto(`${site.url}/admin/activity`);
    return owner.locator('.event', { has: owner.locator('.e-content', { hasText: words }) });
  }
  async function answer(words, text) {
    await (await inActivity(words)).getByRole('link', { name: 'Answer', exact: true }).click();
    await owner.getByLabel('Your answer to Ada').fill(text);
    await button(owner, 'Answer').click();
    await owner.waitForURL(/\/admin\/activity/);
  }

  const turns = ['Did the dahlias survive?', 'Half of them.', 'Will you lift them?', 'On Sunday.', 'Good luck!'];
  await reader.goto(`${site.url}/notes/frost`);
  await reader.getByText('Write a comment').click();
  await write(turns[0]);
  await answer(turns[0], turns[1]);
  await replyTo(turns[1], turns[2]);
  await answer(turns[2], turns[3]);
  await replyTo(turns[3], turns[4]);
  await button(await inActivity(turns[4]), 'Approve').click();
  await owner.waitForURL(/#here/);

  for (const page of [reader, owner]) {
    await page.goto(`${site.url}/notes/frost`);
    assert.deepEqual(await page.locator('.response .e-content').allInnerTexts(), turns);
    assert.deepEqual(await page.locator('.response.own .e-content').allInnerTexts(), [turns[1], turns[3]]);
  }
  assert.deepEqual(await reader.context().cookies(), []);

  await reader.locator('.response').first().getByRole('link', { name: 'Reply' }).click();
  await reader.locator('blockquote', { hasText: turns[0] }).waitFor();
});

test('the form, its preview and its refusals are accessible in every theme, right to left too', async (t) => {
  const site = await startSite(t, { COMMENT_FORM: 'true' });
  const note = await site.publish('First frost.', { slug: 'frost' });
  const page = await openPage(t, { statuses: [400], viewport: PHONE });
  for (const theme of THEMES) {
    await updateSiteSettings(site.context.db, { theme, language: theme === 'gazette' ? 'ar' : 'en' });
    await page.goto(`${site.url}/notes/frost`);
    await page.click('.write-comment summary');
    await page.fill('[name=content]', 'Unbroken'.repeat(30));
    await page.fill('[name=name]', 'Ada');
    await page.click('.comment-form button');
    await page.waitForSelector('.comment-preview');
    await assertAccessible(page);
  }
  await page.fill('[name=url]', 'ada');
  await page.click('.comment-form [value=send]');
  await page.waitForSelector('[name=url]:focus');
  await assertAccessible(page);
  await page.goto(`${site.url}/notes/frost`);
  await page.click('.write-comment summary');
  await assertAccessible(page);

  for (const under of [note, await site.publish('Thaw.')]) await sendComment(site, under);
  await signInWith(page, site);
  await page.goto(`${site.url}/admin/comments`);
  await page.getByText('Clear a flood').click();
  await assertAccessible(page);
  await button(page, 'Delete all that wait').click();
  await page.getByText('Deleted 2 comments.').waitFor();
});
