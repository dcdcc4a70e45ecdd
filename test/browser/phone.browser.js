import assert from 'node:assert/strict';
import { test } from 'node:test';
import { listPasskeys } from '../../dist/core/sessions/passkeys.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { photo } from '../support/images.js';
import { freePort } from '../support/net.js';
import { signIn, visitor } from '../support/owner.js';
import { startSite } from '../support/site.js';

const PHONE = { viewport: { width: 390, height: 844 } };

/** Passkeys need a host name. */
async function startAtLocalhost(t, { path = '', ...settings } = {}) {
  const PORT = String(await freePort());
  const url = `http://localhost:${PORT}${path}`;
  return { ...(await startSite(t, { PORT, BASE_URL: url, ...settings })), url };
}

async function addAuthenticator(page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('WebAuthn.enable');
  const options = {
    protocol: 'ctap2',
    transport: 'internal',
    hasResidentKey: true,
    hasUserVerification: true,
    isUserVerified: true,
  };
  const { authenticatorId } = await devtools.send('WebAuthn.addVirtualAuthenticator', { options });
  return (command, values) => devtools.send(`WebAuthn.${command}`, { authenticatorId, ...values });
}

test('passkeys', async (t) => {
  const site = await startAtLocalhost(t);
  const { DATA_DIR } = site.env;
  const page = await openPage(t, { ...PHONE, statuses: [403] });
  const authenticator = await addAuthenticator(page);
  const tapToSignIn = async (at, route = '/admin/notes') => {
    await page.context().clearCookies();
    await page.goto(at.url + route);
    await button(page, 'Sign in with a passkey').click();
  };

  await t.test('one is offered after the first sign-in, until it is declined or added', async () => {
    await signInWith(page, site);
    await assertAccessible(page);
    await Promise.all([page.waitForEvent('load'), button(page, 'Not now').click()]);
    assert.equal(await page.locator('#passkey-offer').count(), 0);
    await signInWith(page, site);
    await button(page, 'Add a passkey').click();
    await page.getByText('The passkey “Chrome on Linux” is added').waitFor();
    assert.equal(await page.locator('#passkey-offer').count(), 0);
  });

  await t.test('it can be renamed, and a device gets only one', async () => {
    await page.goto(`${site.url}/admin/sessions`);
    await page.locator('summary').click();
    await page.getByLabel('New name').fill('<b>Мой</b> phone');
    await button(page, 'Save').click();
    await button(page, 'Remove <b>Мой</b> phone').waitFor();
    await button(page, 'Add a passkey').click();
    await page.getByText('This device already has a passkey').waitFor();
    await assertAccessible(page);
  });

  await t.test("one tap signs in, with a bookmarklet's long quotation, and the answer works only once", async () => {
    const quote = 'ж'.repeat(1000);
    const sent = page.waitForRequest((request) => request.postData()?.includes('credential='));
    await tapToSignIn(site, `/admin?quote=${quote}`);
    assert.equal(await page.locator('textarea').inputValue(), `> ${quote}\n\n`);
    const session = (await page.context().cookies()).find(({ name }) => name === 'starpunk_session');
    assert.ok(session.expires > Date.now() / 1000, 'It is remembered when the browser closes');
    const credential = new URLSearchParams((await sent).postData()).get('credential');
    for (const again of [credential, '{"id":{}}', 'null', '{']) {
      const stranger = visitor(site);
      assert.deepEqual(
        [(await stranger.post('/auth/login', { credential: again })).status, stranger.cookie()],
        [403, ''],
      );
    }
    assert.equal((await (await signIn(site)).post('/admin/sessions/passkeys', { credential })).status, 303);
    assert.equal(listPasskeys(site.context.db).length, 1);
  });

  await t.test('a wrong signature, or a device that did not check its holder, signs nobody in', async () => {
    for (const flaw of [{ isBogusSignature: true }, { isBadUV: true }]) {
      await authenticator('setResponseOverrideBits', flaw);
      await tapToSignIn(site);
      await page.getByText('The passkey could not be verified').waitFor();
    }
    await authenticator('setResponseOverrideBits', {});
    await assertAccessible(page);
  });

  await t.test('it follows BASE_URL to another port and path, but not to another host', async (t) => {
    const moved = await startAtLocalhost(t, { DATA_DIR, path: '/blog' });
    await tapToSignIn(moved);
    await page.waitForURL(`${moved.url}/admin/notes`);
    const renamed = await startSite(t, { DATA_DIR, BASE_URL: 'https://new.example/' });
    const signInPage = await renamed.text('/auth/login');
    assert.match(signInPage, /has changed since its passkeys were made.*starpunk login/s);
    assert.doesNotMatch(signInPage, /data-passkey/);
    assert.match(await (await signIn(renamed)).text('/admin/sessions'), /It was made for localhost/);
  });

  await t.test('a device that came by QR code is offered its own', async (t) => {
    await tapToSignIn(site, '/admin/sessions');
    await button(page, 'Show a QR code').click();
    const link = await page.getByLabel('Or open this link there').inputValue();
    await assertAccessible(page);
    const other = await openPage(t, PHONE);
    await addAuthenticator(other);
    await other.goto(link);
    await button(other, 'Sign in').click();
    await button(other, 'Start writing').click();
    await button(other, 'Add a passkey').click();
    await other.getByText('is added').waitFor();
  });

  await t.test('once removed, it is refused', async () => {
    await page.goto(`${site.url}/admin/sessions`);
    await button(page, /Remove <b>/).click();
    await page.getByText('signs nobody in now').waitFor();
    await tapToSignIn(site);
    await page.getByText('This site does not know that passkey').waitFor();
  });
});

test('the admin as an app', async (t) => {
  const site = await startAtLocalhost(t, { path: '/blog' });
  const page = await openPage(t, PHONE);
  await signInWith(page, site);
  const devtools = await page.context().newCDPSession(page);
  const { errors, data } = await devtools.send('Page.getAppManifest');

  await t.test('Chromium finds nothing in the way of installing it', async () => {
    const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors');
    assert.deepEqual([errors, installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')], [[], []]);
    for (const { src } of JSON.parse(data).icons)
      assert.equal((await fetch(new URL(src, site.url))).headers.get('content-type'), 'image/png');
  });

  await t.test('a share for which the browser withholds the cookie arrives after one tap', async () => {
    const { action, params } = JSON.parse(data).share_target;
    await page.goto('about:blank');
    await page.setContent(`<form method="post" enctype="multipart/form-data" action="${new URL(action, site.url)}">
      <input name="${params.text}" value="On the hill"><input type="file" name="${params.files[0].name}"><button>Share</button>`);
    await page.locator('[type=file]').setInputFiles({ name: 'a.jpg', mimeType: 'image/jpeg', buffer: await photo() });
    await button(page, 'Share').click();
    await button(page, 'Open in the editor').waitFor();
    await assertAccessible(page);
    await button(page, 'Open in the editor').click();
    assert.equal(await page.locator('[name=content]').inputValue(), 'On the hill');
    assert.equal(await page.locator('.attachment img').count(), 1);
  });

  await t.test('a PDF chosen in the editor becomes a link that downloads', async () => {
    await page
      .locator('[type=file]')
      .setInputFiles({ name: 'menu.pdf', mimeType: 'application/pdf', buffer: Buffer.from('%PDF-1.4\n%%EOF\n') });
    const link = page.locator('#preview').getByRole('link', { name: 'menu.pdf' });
    await link.waitFor();
    await button(page, 'Publish').click();
    await page.getByRole('link', { name: 'View the note' }).click();
    await Promise.all([
      page.waitForEvent('download'),
      page.locator('.e-content').getByRole('link', { name: 'menu.pdf' }).click(),
    ]);
  });
});
