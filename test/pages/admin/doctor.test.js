import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { recentRefusals } from '../../../dist/protocols/micropub/refusals.js';
import { signIn, visitor } from '../../support/owner.js';
import { startProvider } from '../../support/provider.js';
import { startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const MARKUP = '<script>alert(1)</script>';

test('the admin page shows findings, tries a token and lists refusals, all as text and with no token', async (t) => {
  const provider = await startProvider(t, { kind: 'indieauth.com' });
  const site = await startSite(t, { ADMIN_ME: provider.me, BASE_URL: 'http://localhost/blog/' });
  const token = provider.issueToken({ client_id: MARKUP });
  assert.notEqual((await visitor(site).get('/admin/doctor')).status, 200);
  assert.notEqual((await visitor(site).post('/admin/doctor', { token })).status, 200);
  assert.deepEqual(provider.calls, []);

  const strangers = provider.issueToken({ me: 'https://stranger.example/' });
  await site.request(`/micropub?q=config&access_token=${strangers}`, { headers: { 'user-agent': MARKUP } });
  await waitFor(() => recentRefusals(site.context.db).length > 0);

  const owner = await signIn(site);
  const shown = load(await owner.text('/admin/doctor'));
  assert.equal(shown('#micropub pre').text(), '<link rel="micropub" href="http://localhost/blog/micropub">');
  assert.deepEqual(
    shown('h2 .badge')
      .toArray()
      .map((badge) => shown(badge).text())
      .slice(2, 8),
    ['OK', 'OK', 'OK', 'Failed', 'OK', 'Not checked'],
  );
  assert.equal(shown('main form').attr('action'), '/blog/admin/doctor#token');

  const html = await (await owner.post('/admin/doctor', { token })).text();
  const tried = load(html);
  assert.ok(tried('#token').text().includes(`valid for ${provider.me} in ${MARKUP}`));
  const refusal = tried('main li').last().text();
  for (const part of ['403', 'https://stranger.example/', MARKUP]) assert.ok(refusal.includes(part), refusal);
  for (const hidden of [token, strangers, MARKUP])
    assert.ok(!(html + JSON.stringify(site.logs).replaceAll(MARKUP, '')).includes(hidden));
});
