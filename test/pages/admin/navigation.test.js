import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { readSiteSettings } from '../../../dist/core/settings/store.js';
import { formFields } from '../../support/forms.js';
import { signIn, signInLink, visitor } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

const hrefs = ($, selector) => [...$(selector)].map((link) => link.attribs.href);

test('every page is in one of at most five places, and each under Settings leads back to the list', async (t) => {
  const owner = await signIn(await startSite(t, { FEDIVERSE_USERNAME: 'owner' }));
  const open = async (route) => {
    const response = await owner.get(route);
    assert.equal(response.status, 200, route);
    return load(await response.text());
  };
  const list = await open('/admin/settings');
  assert.ok(hrefs(list, '.top nav a').length <= 5);
  assert.deepEqual(hrefs(list, '.up a'), []);

  const listed = hrefs(list, '.groups a');
  for (const name of 'appearance menu cards sessions fediverse accounts jobs transfer backups doctor'.split(' ')) {
    assert.ok(listed.includes(`/admin/${name}`), name);
  }
  for (const route of listed) {
    const $ = await open(route);
    assert.deepEqual(hrefs($, '.top [aria-current], .up a'), ['/admin/settings', '/admin/settings'], route);
  }

  const media = await open('/admin/media/?before=');
  assert.deepEqual(hrefs(media, '[aria-current]'), ['/admin/notes', '/admin/media']);
  assert.deepEqual(hrefs(await open('/admin/notes'), '.beside a'), ['/admin/notes', '/admin/media']);
});

test('a page that is turned off is not listed', async (t) => {
  const owner = await signIn(await startSite(t, { STARPUNK_PERF_DASHBOARD_ENABLED: 'false' }));
  assert.doesNotMatch(await owner.text('/admin/settings'), /admin\/performance/);
});

test('languages are chosen by name, and one that is not listed by its code', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const names = async () => {
    const $ = load(await owner.text('/admin/site'));
    return Object.fromEntries([...$('#language option')].map((option) => [option.attribs.value, $(option).text()]));
  };
  const { en, de, sv, 'pt-BR': brazilian, 'zh-Hant': traditional, sco } = await names();
  assert.deepEqual(
    [en, de, sv, brazilian, traditional, sco],
    [
      'English',
      'German · Deutsch',
      'Swedish · svenska',
      'Portuguese (Brazil) · português',
      'Chinese (Traditional) · 繁體中文',
      undefined,
    ],
  );

  const save = async (changes) =>
    owner.post('/admin/site', { ...formFields(await owner.text('/admin/site'), 'main form'), ...changes });
  const refused = await save({ 'language-code': 'not a code' });
  assert.equal(formFields(await refused.text(), 'main form')['language-code'], 'not a code');
  for (const code of ['sco', 'ar-EG-u-nu-latn']) {
    await save({ 'language-code': code });
    await save({ name: 'Another change' });
    assert.equal(readSiteSettings(site.context.db).language, code);
  }
  assert.match((await names())['ar-EG-u-nu-latn'], /^Arabic \(Egypt\)/);
});

test('a device that comes by QR code is remembered unless it says no, and one that comes by link is not', async (t) => {
  const site = await startSite(t);
  const code = load(await (await (await signIn(site)).post('/admin/sessions/qr')).text())('input[readonly]').val();
  const isTicked = async (link) =>
    'remember' in formFields(await visitor(site).text(link.slice(site.url.length)), 'main form');
  assert.deepEqual([await isTicked(code), await isTicked(await signInLink(site))], [true, false]);
});
