import assert from 'node:assert/strict';
import { test } from 'node:test';
import { button, openPage, signInWith } from '../support/browser.js';
import { photo } from '../support/images.js';
import { freePort } from '../support/net.js';
import { startProgram } from '../support/program.js';
import { startProvider } from '../support/provider.js';
import { startSite } from '../support/site.js';
import { waitFor } from '../support/wait.js';

const link = (page, name) => page.getByRole('link', { name, exact: typeof name === 'string' });
const note = (page) => page.getByLabel('Note', { exact: true });

for (const javaScriptEnabled of [true, false]) {
  const mode = `with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`;

  test(`from the first run to a published photo note, ${mode}`, async (t) => {
    const PORT = String(await freePort());
    const program = await startProgram(t, { PORT, BASE_URL: '', DEV_MODE: '', WORKERS: '2' });
    const { msg } = await waitFor(() => program.logs().find(({ event }) => event === 'first_sign_in'));
    const page = await openPage(t, { javaScriptEnabled, timezoneId: 'Europe/Lisbon' });
    // The site calls itself localhost, and is opened under its other name.
    await page.goto(/http\S+/.exec(msg)[0].replace('localhost', '127.0.0.1'));
    await button(page, 'Sign in').click();
    await page.getByLabel('Name of your site').fill('Field Notes');
    if (!javaScriptEnabled) await page.getByLabel('Time zone').selectOption('Europe/Lisbon');
    await page.waitForLoadState();
    await button(page, 'Start writing').click();

    await note(page).fill('First **light** #dawn');
    await page.waitForLoadState();
    assert.equal(await page.locator('[name=zone]').inputValue(), 'Europe/Lisbon');
    const file = { name: 'sunrise.jpg', mimeType: 'image/jpeg', buffer: await photo({ width: 900, height: 600 }) };
    await page.locator('[type=file]').setInputFiles(file);
    if (!javaScriptEnabled) await button(page, 'Preview').click();
    await page.locator('#preview img').waitFor();
    assert.equal(await page.locator('#preview strong').textContent(), 'light');
    await page.getByLabel('Alt text').fill('A red sky');
    await button(page, 'Publish').click();
    await link(page, 'View the note').waitFor();
    await page.waitForLoadState();
    assert.equal(await note(page).inputValue(), '');

    const reader = await openPage(t, { javaScriptEnabled });
    await reader.goto(program.url);
    assert.equal(await reader.title(), 'Field Notes');
    assert.equal(await reader.locator('.e-content').innerText(), 'First light #dawn');
    await waitFor(() => reader.getByRole('img', { name: 'A red sky' }).evaluate((image) => image.naturalWidth > 0));
  });

  test(`IndieAuth sign-in under a base path, and sign-out, ${mode}`, async (t) => {
    const provider = await startProvider(t);
    const PORT = String(await freePort());
    const base = `http://localhost:${PORT}/blog`;
    const site = await startSite(t, { PORT, BASE_URL: base, ADMIN_ME: provider.me });
    const page = await openPage(t, { javaScriptEnabled });
    await page.goto(`${site.url}/admin/sessions`);
    await button(page, 'Sign in with IndieAuth').click();
    await button(page, 'Approve').click();
    await page.getByText('This browser', { exact: true }).waitFor();
    assert.equal(page.url(), `${base}/admin/sessions`);

    await button(page, 'Sign out').click();
    await page.getByText('You are signed out.').waitFor();
    await page.goto(`${base}/admin`);
    assert.match(page.url(), /\/blog\/auth\/login/);
  });

  test(`edit, go back a version, trash and restore, ${mode}`, async (t) => {
    const site = await startSite(t);
    await site.publish({ content: 'Tea at four', 'post-status': 'draft' }, { slug: 'tea' });
    const status = async () => (await site.request('/notes/tea')).status;
    const page = await openPage(t, { javaScriptEnabled, viewport: { width: 390, height: 800 } });
    await signInWith(page, site);
    await page.goto(`${site.url}/notes/tea`);
    assert.equal(await status(), 404);
    await button(page, 'Publish').click();
    await page.getByText('Everyone can see this note.').waitFor();

    await link(page, 'Edit').click();
    await note(page).fill('Tea at five');
    await button(page, 'Save').click();
    await page.getByText('Saved.').waitFor();
    assert.match(await site.text('/notes/tea'), /Tea at five/);
    await link(page, 'Versions').click();
    await button(page, 'Restore version 1').click();
    await page.getByText('Restored version 1.').waitFor();
    assert.match(await site.text('/notes/tea'), /Tea at four/);

    await button(page, 'Trash').click();
    await page.getByText('Moved to the trash.').waitFor();
    assert.equal(await status(), 410);
    await link(page, /^Trash/).click();
    await button(page, /^Restore/).click();
    await page.getByText('The trash is empty').waitFor();
    assert.equal(await status(), 200);
  });

  test(`a note that is sent after its session ended is not lost, ${mode}`, async (t) => {
    const site = await startSite(t);
    const { db } = site.context;
    const page = await openPage(t, { javaScriptEnabled, statuses: [401, 403] });
    await signInWith(page, site);
    await note(page).fill('Long in the making');
    await db.write(() => db.run('UPDATE sessions SET expires_at = 0'));
    await button(page, 'Publish').click();
    assert.equal(await page.getByLabel('Your text').inputValue(), 'Long in the making');

    await signInWith(await page.context().newPage(), site);
    await button(page, /Continue here/).click();
    await button(page, 'Publish').click();
    await link(page, 'View the note').waitFor();
    assert.match(await site.text('/'), /Long in the making/);
  });
}
