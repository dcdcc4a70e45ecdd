import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:http2';
import test from 'node:test';
import { defer } from '../support/cleanup.js';
import { ACTIVITY_JSON, startRemote } from '../support/fediverse.js';
import { photo } from '../support/images.js';
import { created, MULTIPART, multipartBody } from '../support/micropub.js';
import { rawRequest } from '../support/net.js';
import { waitFor } from '../support/wait.js';
import { behindCaddy } from './behind-caddy.js';

test('what others get through Caddy', async (t) => {
  const { site, app, authority } = await behindCaddy(t, '', { FEDIVERSE_USERNAME: 'ada' });

  await t.test('a phone uploads over HTTP/2, without saying how much', async () => {
    const session = connect(site.url, { ca: authority });
    defer(t, () => session.destroy());
    const headers = { authorization: `Bearer ${app.token}`, 'content-type': MULTIPART };
    const stream = session.request({ ':method': 'POST', ':path': '/micropub', ...headers });
    stream.end(multipartBody(Object.entries({ content: 'Lunch', photo: await photo({ width: 2000, height: 1500 }) })));
    const [answer] = await once(stream.resume(), 'response');
    assert.equal(answer[':status'], 201);
    assert.match((await rawRequest(answer.location)).text, /u-photo/);
  });

  await t.test('a signed Follow is taken, and the follower gets a note that leads back here', async () => {
    const remote = await startRemote(t, site);
    assert.equal((await remote.account('gus').follow()).status, 202);
    const note = created(await app.form({ content: 'Hello' }));
    const objects = () => remote.deliveries().map(({ activity }) => activity.object);
    const object = await waitFor(() => objects().find(({ url }) => url === note));
    assert.equal((await rawRequest(note, { headers: { accept: ACTIVITY_JSON } })).headers.location, object.id);
  });
});
