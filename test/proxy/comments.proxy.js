import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { SENDER_LIMITS } from '../../dist/core/comments/senders.js';
import { TOKEN_AGE_MS } from '../../dist/core/comments/signing.js';
import { formFields } from '../support/forms.js';
import { created } from '../support/micropub.js';
import { rawRequest } from '../support/net.js';
import { waitFor } from '../support/wait.js';
import { behindNginx } from './behind-nginx.js';

test('comments go through nginx under a path, from its cached page, and each reader has their own limit', async (t) => {
  const { site, app } = await behindNginx(t, '/blog', { COMMENT_FORM: 'true' });
  const note = created(await app.form({ content: 'Tea', 'mp-slug': '茶' }));
  const closed = created(await app.form({ content: 'Quiet', comments: 'closed' }));
  assert.doesNotMatch((await rawRequest(closed)).text, /comment-form/);
  const cached = await waitFor(async () => {
    const { headers, text } = await rawRequest(note);
    return headers['x-cache'] === 'HIT' && text;
  });

  let forged = 0;
  function submit(html, changes, localAddress = '127.0.0.2') {
    const body = String(new URLSearchParams({ ...formFields(html, '.comment-form'), ...changes }));
    const headers = { 'content-type': 'application/x-www-form-urlencoded', 'x-forwarded-for': `192.0.2.${++forged}` };
    const url = new URL(load(html)('.comment-form').attr('action'), note);
    return rawRequest(url, { method: 'POST', body, headers, localAddress });
  }
  const preview = (await submit(cached, { name: 'Ada', content: 'Marmalade' })).text;
  const previewedAt = Date.now();
  await waitFor(() => Date.now() > previewedAt + TOKEN_AGE_MS.min);

  for (let count = 0; count < SENDER_LIMITS[0].count; count++) {
    assert.equal((await submit(preview, { action: 'send', content: `No. ${count}` })).status, 303);
  }
  assert.equal((await submit(preview, { action: 'send' })).status, 429);
  const sent = await submit(preview, { action: 'send' }, '127.0.0.3');
  const thanks = load((await rawRequest(new URL(sent.headers.location, site.url))).text);
  assert.match(thanks('main').text(), /waits for approval/);
  assert.equal(new URL(thanks('main a').attr('href'), site.url).href, note);
});
