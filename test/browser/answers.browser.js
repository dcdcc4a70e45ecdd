import assert from 'node:assert/strict';
import { test } from 'node:test';
import { answerRoute } from '../support/answers.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { startFederatedSite, startRemote } from '../support/fediverse.js';

for (const javaScriptEnabled of [true, false]) {
  test(`the owner answers on a phone, ${javaScriptEnabled ? 'with' : 'without'} script`, async (t) => {
    const site = await startFederatedSite(t);
    const remote = await startRemote(t, site);
    const bob = remote.account('bob');
    const page = await openPage(t, { javaScriptEnabled, viewport: { width: 375, height: 700 } });
    const check = () => javaScriptEnabled && assertAccessible(page);
    const type = (words) => page.getByLabel('Your answer to BOB').fill(words);
    await signInWith(page, site);

    await bob.write({ content: 'Tea.', inReplyTo: await site.objectId(await site.publish('Tea or coffee?')) });
    await page.goto(site.url + answerRoute(site));
    await check();
    await type('Green?');
    await button(page, 'Answer').click();
    await page.getByText('Answered.').waitFor();

    await type('Or rather black');
    await page.getByLabel('Also on your home page').check();
    await button(page, 'Go on in the editor').click();
    await page.locator('#composer .answered').getByText('Tea.').waitFor();
    assert.equal(await page.locator('#composer [name=content]').inputValue(), 'Or rather black');
    await check();
    await button(page, 'Publish').click();
    await page.getByText('Published.').waitFor();

    await bob.write({ content: 'Psst', to: [site.actor] });
    await page.goto(site.url + answerRoute(site, 'message'));
    await type('Yes?');
    await button(page, 'Send privately').click();
    await page.getByText('Take back').click();
    await check();
    await button(page, 'Delete it here and there').click();
    await page.getByText('Taken back.').waitFor();
    assert.equal(await page.locator('.turn').count(), 1);
  });
}
