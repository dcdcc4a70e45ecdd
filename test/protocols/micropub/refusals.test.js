import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  MAX_REFUSALS,
  REFUSAL_WRITE_MS,
  RefusalRecorder,
  recentRefusals,
} from '../../../dist/protocols/micropub/refusals.js';
import { created, micropubClient, startMicropub } from '../../support/micropub.js';
import { openSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

test('refused requests are listed for every worker, with their reason and no token', async (t) => {
  const { site, app, anonymous } = await startMicropub(t);
  const { db } = (await openSite(t, site.env)).context;
  const bad = 'a-token-that-nobody-issued';
  const started = Date.now();
  created(await app.form('content=fine'));
  const answers = [
    await micropubClient(site.url, bad).query('q=config'),
    await app.form({ content: 'x', published: app.token }, { headers: { 'User-Agent': `App/1 ${app.token}` } }),
    await anonymous.send(`{"access_token":${app.token}}`, { type: 'application/json' }),
    await anonymous.form({ access_token: app.token, content: 'x', published: `?access_token=${app.token}` }),
  ];
  await waitFor(() => recentRefusals(db).length === 4);
  const refusals = recentRefusals(db).reverse();
  assert.deepEqual(
    refusals.map(({ method, status, reason, userAgent }) => [method, status, reason, userAgent]),
    answers.map(({ status, json }, index) => [
      index === 0 ? 'GET' : 'POST',
      status,
      json.error_description,
      index === 1 ? 'App/1 …' : '',
    ]),
  );
  assert.ok(refusals.every(({ time }) => time >= started));
  const written = JSON.stringify([refusals, site.logs]);
  assert.ok(!written.includes(bad) && !written.includes(app.token.slice(0, 8)));
});

test('a flood is written in batches, and only the latest refusals are kept', async (t) => {
  const { context } = await openSite(t);
  t.mock.timers.enable({ apis: ['setTimeout'] });
  const { db } = context;
  const write = t.mock.method(db, 'write');
  const settled = async () => {
    await Promise.all(write.mock.calls.map(({ result }) => result));
    await new Promise(setImmediate);
  };
  const recorder = new RefusalRecorder();
  const refuse = (reason) => recorder.record(context, { method: 'POST', status: 401, reason, userAgent: '' });
  for (let index = 0; index < 1000; index++) {
    refuse(`Reason ${index}`);
    refuse('The same');
    if (index % 100 === 0) await settled();
  }
  assert.equal(write.mock.callCount(), 1);
  for (const _ of [1, 2]) {
    t.mock.timers.tick(REFUSAL_WRITE_MS);
    await settled();
  }
  assert.equal(write.mock.callCount(), 2);
  const refusals = recentRefusals(db).map(({ reason, count }) => [reason, count]);
  assert.deepEqual([refusals.length, ...refusals.slice(0, 2)], [MAX_REFUSALS, ['The same', 1000], ['Reason 999', 1]]);
});
