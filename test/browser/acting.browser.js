import assert from 'node:assert/strict';
import { test } from 'node:test';
import { followingBob } from '../support/acting.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';

for (const javaScriptEnabled of [true, false]) {
  test(`the owner likes and answers in the reader, ${javaScriptEnabled ? 'with' : 'without'} script`, async (t) => {
    const { site, brought, notes } = await followingBob(t);
    const entries = [await brought('psst', { isPrivate: true })];
    for (let count = 0; count < 9; count++) entries.push(await brought(`tea-${count}`));
    const page = await openPage(t, { javaScriptEnabled, statuses: [401], viewport: { width: 375, height: 700 } });
    const [secret, post] = [entries[0], entries[4]].map(({ id }) => page.locator(`#post-${id}`));
    async function write(under, words) {
      await under.locator('.acting > details > summary').click();
      await under.locator('textarea').fill(words);
    }
    await signInWith(page, site);
    await page.goto(`${site.url}/admin/reader`);

    await button(post, 'Like').click({ clickCount: javaScriptEnabled ? 2 : 1 });
    await button(post, 'Liked').waitFor();
    await page.waitForLoadState();
    const { y } = await button(post, 'Liked').boundingBox();
    assert.ok(y > 0 && y < 700, 'the post is still in view');
    assert.deepEqual(notes(), [['like', 'unlisted']]);
    await write(post, 'Green?');
    if (javaScriptEnabled) {
      await assertAccessible(page);
      await button(post, 'Liked').click();
      await button(post, 'Like').waitFor();
      await page.reload();
      await post.getByText('Reply', { exact: true }).click();
      await page.waitForFunction(() => document.activeElement.value === 'Green?');
    }
    await button(post, 'Answer').click();
    await post.locator('.turn').getByText('Green?').waitFor();

    await write(secret, 'Just us');
    await button(secret, 'Send privately').click();
    await secret.locator('.turn').getByText('Just us').waitFor();

    await write(post, 'Or black');
    await button(post, 'Go on in the editor').click();
    await page.locator('#composer .answered').getByText('tea-3').waitFor();
    assert.equal(await page.locator('#composer [name=content]').inputValue(), 'Or black');

    await page.goto(`${site.url}/admin/reader`);
    await write(post, 'Too late');
    await page.context().clearCookies();
    await button(post, 'Answer').click();
    await page.getByRole('heading', { name: 'Your session has ended' }).waitFor();
    assert.equal(await page.locator('textarea').inputValue(), 'Too late');
  });
}
