import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ownerNotes } from '../../dist/core/notes/listing/owner-lists.js';
import { updateNote } from '../../dist/core/notes/writing/publishing.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { photo } from '../support/images.js';
import { startHttpServer } from '../support/net.js';
import { startSite } from '../support/site.js';
import { waitFor } from '../support/wait.js';

async function setUp(t, options) {
  const site = await startSite(t);
  const page = await openPage(t, options);
  await signInWith(page, site);
  return { site, page, text: page.locator('[name=content]'), notes: () => ownerNotes(site.context.db, { limit: 9 }) };
}

/** Hands the page a file in the event that a browser fires for a paste or a drop. */
function give(page, type, name, bytes) {
  return page.locator('[name=content]').evaluate(
    (field, [type, name, bytes]) => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(bytes)], name));
      const options = { bubbles: true, cancelable: true, clipboardData: data, dataTransfer: data };
      field.dispatchEvent(type === 'paste' ? new ClipboardEvent(type, options) : new DragEvent(type, options));
    },
    [type, name, [...bytes]],
  );
}

async function saved(page) {
  await page.getByRole('link', { name: 'View the note' }).waitFor();
  await page.waitForLoadState();
}

test('the keyboard alone writes a note: count, bold, tag suggestions, Ctrl+Enter', async (t) => {
  const { site, page, text, notes } = await setUp(t);
  await site.publish({ content: '#Café', category: 'slow living' });
  await page.reload();
  await text.focus();
  await page.keyboard.insertText('👨‍👩‍👧 ');
  assert.equal(await page.locator('#count').textContent(), '2');
  await page.keyboard.press('ControlOrMeta+b');
  await page.keyboard.type('Good');
  await page.keyboard.press('End');
  await page.keyboard.type(' #cafe');
  await assertAccessible(page);
  await page.keyboard.press('Tab');
  assert.equal(await text.inputValue(), '👨‍👩‍👧 **Good** #Café ');

  await page.locator('.options summary').press('Enter');
  await page.getByLabel('Tags', { exact: true }).pressSequentially('sl');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await page.locator('#preview .tag').waitFor();
  assert.equal(notes().length, 1);
  await page.getByLabel('Date').fill('2999-01-01T08:00');
  assert.equal(await page.locator('#publish').textContent(), 'Schedule');
  await page.keyboard.press('Control+Enter');
  await saved(page);
  assert.deepEqual([notes()[0].state, notes()[0].tags], ['scheduled', ['slow living', 'Café']]);
});

test('photos are pasted, dropped, refused and removed, and Publish waits for an upload', async (t) => {
  const { page, text, notes } = await setUp(t, { statuses: [415] });
  await text.fill('Photos');
  await give(page, 'paste', 'a.jpg', await photo());
  await give(page, 'drop', 'b.txt', Buffer.from('Not a photo'));
  await page.getByRole('alert').getByText('b.txt').waitFor();
  await button(page, 'Remove').last().click();
  await give(page, 'drop', 'c.jpg', await photo());
  await page.locator('.attachment img').nth(1).waitFor();
  await button(page, 'Remove').first().click();

  let release;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  await page.route('**/admin/media', (route) => held.then(() => route.continue()));
  await give(page, 'paste', 'slow.jpg', await photo());
  await page.getByLabel('Alt text').last().fill('The slow one');
  await button(page, 'Publish').click();
  await button(page, 'Publish').click();
  release();
  await saved(page);
  assert.deepEqual(
    notes().map(({ properties }) => properties.photo.map(({ alt }) => alt)),
    [[undefined, 'The slow one']],
  );
});

test('unsaved text survives a reload and a closed tab, and two tabs keep their own', async (t) => {
  const { site, page, text } = await setUp(t);
  await text.fill('First tab');
  await page.getByLabel('Visibility').selectOption('private');
  await give(page, 'paste', 'a.jpg', await photo());
  await page.locator('.attachment img').waitFor();
  await page.getByLabel('Alt text').fill('Kept too');
  const openTab = async () => {
    const tab = await page.context().newPage();
    await tab.goto(`${site.url}/admin`);
    return tab;
  };
  const second = await openTab();
  await second.locator('[name=content]').fill('Second tab');
  await second.close();
  const third = await openTab();
  assert.equal(await third.locator('[name=content]').inputValue(), 'Second tab');
  await button(third, 'Discard it').click();
  await third.reload();
  assert.equal(await third.locator('[name=content]').inputValue(), '');

  await page.reload();
  const values = [text, page.getByLabel('Visibility'), page.getByLabel('Alt text')].map((field) => field.inputValue());
  assert.deepEqual(await Promise.all(values), ['First tab', 'private', 'Kept too']);
  await button(page, 'Save').click();
  await saved(page);
  assert.equal(await text.inputValue(), '');
  assert.equal(await (await openTab()).locator('[name=content]').inputValue(), '');
});

test('an unsaved edit that comes back over a newer version is caught', async (t) => {
  const { site, page, text, notes } = await setUp(t, { statuses: [409] });
  await site.publish('Before');
  await page.goto(`${site.url}/admin/notes/1`);
  await text.fill('From the desk');
  await updateNote(site.context, 1, {
    properties: ({ properties }) => ({ ...properties, content: ['From the phone'] }),
  });
  await page.reload();
  await button(page, 'Save').click();
  await page.locator('.facts').getByText('From the phone').waitFor();
  await assertAccessible(page);
  await button(page, 'Save').click();
  await saved(page);
  assert.equal(notes()[0].text, 'From the desk');
  assert.equal(await page.locator('#restored').isVisible(), false);
});

test('the browser sends an untouched note back unchanged', async (t) => {
  const { site, page, notes } = await setUp(t);
  const source = {
    content: '\n\nOne\r\ntwo\rthree\0 ',
    name: 'A\ntitle',
    category: 'a, b',
    published: '2025-03-01T10:20:30.4-05:00',
  };
  const note = await site.publish(source);
  await page.goto(`${site.url}/admin/notes/1`);
  await button(page, 'Save').click();
  await saved(page);
  assert.deepEqual(notes(), [note]);
});

test('the editor says that the session has ended, and carries on after a sign-in in another tab', async (t) => {
  const { site, page, text, notes } = await setUp(t, { statuses: [401, 403] });
  const { db } = site.context;
  await db.write(() => db.run('UPDATE sessions SET expires_at = 0'));
  await text.fill('Still');
  await page.getByText('Your session has ended.').waitFor();
  await signInWith(await page.context().newPage(), site);
  await text.fill('Still here');
  await page.locator('#preview').getByText('Still here').waitFor();
  assert.equal(await page.locator('#trouble').isVisible(), false);
  await button(page, 'Publish').click();
  await saved(page);
  assert.equal(notes()[0].text, 'Still here');
});

test('a bookmarklet carries a page’s address, title and selection to the editor', async (t) => {
  const { site, page, notes } = await setUp(t);
  const origin = await startHttpServer(t, (_request, response) => {
    response.setHeader('Content-Type', 'text/html; charset=utf-8');
    response.end('<title>Tea & 100% "more"</title><link rel="icon" href="data:,"><p>Worth quoting</p>');
  });
  await page.goto(`${site.url}/admin/site`);
  const bookmarklet = await page.getByRole('link', { name: 'Bookmark' }).getAttribute('href');
  await page.goto(`${origin}/post?a=1&b=2`);
  await page.locator('p').selectText();
  const opened = page.context().waitForEvent('page');
  await page.evaluate((href) => Object.assign(document.createElement('a'), { href }).click(), bookmarklet);
  const editor = await opened;
  await button(editor, 'Save draft').click();
  await saved(editor);
  const { name, content, 'bookmark-of': target } = notes()[0].properties;
  assert.deepEqual(
    [name, content, target],
    [['Tea & 100% "more"'], ['> Worth quoting\n\n'], [`${origin}/post?a=1&b=2`]],
  );
});

test('a click on Publish lands while tags are being suggested', async (t) => {
  const { site, page, text, notes } = await setUp(t);
  await site.publish('#tea');
  await page.reload();
  await text.pressSequentially('More #tea');
  await button(page, '#tea').waitFor();
  const before = await button(page, 'Publish').boundingBox();
  await button(page, 'Publish').hover();
  await page.mouse.down();
  assert.deepEqual(await button(page, 'Publish').boundingBox(), before);
  await page.mouse.up();
  await saved(page);
  assert.equal(notes()[0].text, 'More #tea');
});

test('a closed tab’s text outlasts what another tab types and saves, and waits for the next visit', async (t) => {
  const { site, page, text } = await setUp(t);
  await site.publish('Before');
  for (const [route, action, afterSaving] of [
    ['/admin', 'Publish', ''],
    ['/admin/notes/1', 'Save', 'Saved here'],
  ]) {
    const other = await page.context().newPage();
    for (const tab of [page, other]) await tab.goto(site.url + route);
    await other.locator('[name=content]').fill('Left in the other tab');
    await other.close();
    await text.fill('Saved here');
    await button(page, action).click();
    await saved(page);
    assert.equal(await text.inputValue(), afterSaving);
    await page.goto(site.url + route);
    assert.equal(await text.inputValue(), 'Left in the other tab');
  }
});

test('a new tab that writes over an open tab’s text does not take it away', async (t) => {
  const { site, page, text } = await setUp(t);
  await text.fill('Half a thought');
  const other = await page.context().newPage();
  await other.goto(`${site.url}/admin`);
  await other.locator('[name=content]').fill('Something else');
  await page.goto(site.url);
  await button(other, 'Publish').click();
  await saved(other);
  await other.reload();
  assert.equal(await other.locator('[name=content]').inputValue(), 'Half a thought');
});

test('a tab that opened with an early copy of a text leaves the later one alone', async (t) => {
  const { site, page, text } = await setUp(t);
  await text.fill('Half');
  const [idle, busy] = [await page.context().newPage(), await page.context().newPage()];
  for (const tab of [idle, busy]) await tab.goto(`${site.url}/admin`);
  await text.fill('Half, and the rest');
  await page.goto(site.url);
  await idle.goto(site.url);
  await busy.locator('[name=content]').fill('');
  await busy.reload();
  assert.equal(await busy.locator('[name=content]').inputValue(), 'Half, and the rest');
});

test('Enter that ends a composed word starts no item, and a long text’s layout is accessible', async (t) => {
  const { page, text } = await setUp(t);
  await text.fill('- ');
  const keyboard = await page.context().newCDPSession(page);
  await keyboard.send('Input.imeSetComposition', { text: 'にほん', selectionStart: 3, selectionEnd: 3 });
  await keyboard.send('Input.dispatchKeyEvent', { type: 'rawKeyDown', key: 'Enter', windowsVirtualKeyCode: 229 });
  await keyboard.send('Input.insertText', { text: '日本' });
  assert.equal(await text.inputValue(), '- 日本');
  await page.keyboard.press('Enter');
  assert.equal(await text.inputValue(), '- 日本\n- ');

  await text.fill('Five words make a line.\n\n'.repeat(100));
  await page.locator('#preview p').nth(99).waitFor();
  assert.equal(await page.locator('#count').textContent(), '500 words');
  await assertAccessible(page);
});

test('a draft that is saved in place over a newer version no longer says that nothing was saved', async (t) => {
  const { site, page, text, notes } = await setUp(t, { statuses: [409] });
  await site.publish({ content: 'Before', 'post-status': 'draft' });
  await page.goto(`${site.url}/admin/notes/1`);
  await updateNote(site.context, 1, { properties: ({ properties }) => ({ ...properties, content: ['Elsewhere'] }) });
  await text.fill('Here');
  await button(page, 'Save draft').click();
  await page.getByText('nothing was saved').waitFor();
  await page.waitForLoadState();
  await button(page, 'Save draft').click();
  await saved(page);
  assert.deepEqual([notes()[0].text, await page.getByText('nothing was saved').isVisible()], ['Here', false]);
});

test('an article that is still short stays in the editor when it is saved as a draft', async (t) => {
  const { page, text, notes } = await setUp(t);
  await page.getByLabel('Title').fill('A walk');
  await text.fill('Up.');
  await button(page, 'Save draft').click();
  await saved(page);
  assert.equal(await text.inputValue(), 'Up.');
  await text.fill('Up. Down.');
  await button(page, 'Publish').click();
  await page.getByText('Published.').waitFor();
  assert.deepEqual(
    notes().map(({ properties }) => properties.content),
    [['Up. Down.']],
  );
});

test('leaving asks first while the note is on its way, and not once it is saved', async (t) => {
  const { page, text } = await setUp(t);
  const questions = [];
  page.on('dialog', (dialog) => {
    questions.push(dialog.message());
    return dialog.dismiss();
  });
  await text.fill('Slow');
  const held = [];
  await page.route('**/admin', (route) => (route.request().method() === 'POST' ? held.push(route) : route.continue()));
  await button(page, 'Publish').click();
  const sending = await waitFor(() => held[0]);
  await page.getByRole('link', { name: 'Notes', exact: true }).click();
  await sending.continue();
  await saved(page);
  assert.deepEqual(questions, ['The note is still being saved. Leave all the same?']);
  assert.equal(await text.inputValue(), '');
});
