import assert from 'node:assert/strict';
import { Agent } from 'node:http';
import { test } from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { setDomainRule } from '../../../dist/core/responses/moderation.js';
import { selectResponses } from '../../../dist/core/responses/store.js';
import {
  actorDocument,
  cavageHeaders,
  PUBLIC,
  rfc9421Headers,
  startFederatedSite,
  startRemote,
} from '../../support/fediverse.js';
import { signIn } from '../../support/owner.js';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 400), endOnFailure: true };
const HOSTILE = [
  '<script>alert(1)</script>',
  '"><img src=x onerror=alert(1)>',
  'javascript:alert(1)',
  '\u0000\ud800\u202e',
  '__proto__',
  '+275760-09-13T00:00:00Z',
  '-000001-01-01T00:00:00Z',
  '<b>'.repeat(5000),
];

function pathsIn(value, path = []) {
  const inner = typeof value === 'object' && value ? Object.entries(value) : [];
  return inner.flatMap(([key, each]) => [[...path, key], ...pathsIn(each, [...path, key])]);
}

function mutated(document, changes) {
  const copy = structuredClone(document);
  for (const [place, value] of changes) {
    const paths = pathsIn(copy);
    const path = paths[place % paths.length] ?? ['type'];
    const parent = path.slice(0, -1).reduce((inner, key) => inner[key], copy);
    parent[path.at(-1)] = value === 'wrapped' ? [parent[path.at(-1)]] : structuredClone(value);
  }
  return copy;
}

test('seeded fuzzing of the inbox', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const [remote, calm] = [await startRemote(t, site), await startRemote(t, site)];
  const agent = new Agent({ keepAlive: true });
  t.after(() => agent.destroy());
  const note = await site.publish('Tea');
  const ours = await site.objectId(note);
  await setDomainRule(db, remote.host, 'trusted');
  const victim = calm.account('victim');
  const { object: theirs } = (await victim.write({ inReplyTo: ours, content: 'Untouched' })).activity;
  await victim.follow();
  const victims = () => [
    selectResponses(db, 'WHERE account = :id', victim),
    db.all('SELECT * FROM fediverse_followers JOIN fediverse_accounts ON id = account WHERE id = ?', victim.id),
  ];
  const before = victims();

  await t.test('well-signed activities of any shape', async () => {
    const known = [
      ...HOSTILE,
      ours,
      site.actor,
      victim.id,
      theirs.id,
      theirs,
      PUBLIC,
      'wrapped',
      'Note',
      'Follow',
      'Delete',
      undefined,
    ];
    const value = fc.oneof(fc.constantFrom(...known), fc.jsonValue({ maxDepth: 2 }));
    const statuses = new Set();
    let serial = 0;
    const run = async (kind, changes) => {
      const name = `u${serial++ >> 6}`;
      const bob = remote.account(name);
      const post = bob.note({
        inReplyTo: ours,
        quote: ours,
        content: 'Hi',
        name: 'A',
        summary: 'B',
        url: bob.newId(),
        published: '2026-01-01T00:00:00Z',
        updated: '2026-01-02T00:00:00Z',
        tag: [{ type: 'Mention', href: site.actor }],
        attachment: [{ url: bob.newId(), name: 'C' }],
      });
      const kinds = [
        ...['Create', 'Update', 'Delete'].map((type) => ({ type, object: post })),
        ...['Like', 'Announce'].map((type) => ({ type, object: ours, to: [PUBLIC] })),
        { type: 'Follow', object: site.actor },
        { type: 'Undo', object: { id: bob.newId(), type: 'Follow', actor: bob.id, object: site.actor } },
        { type: 'QuoteRequest', object: ours, instrument: post },
        { type: 'Update', object: actorDocument(remote.url, name) },
      ];
      const activity = mutated({ id: bob.newId(), actor: bob.id, ...kinds[kind % kinds.length] }, changes);
      const { status, text } = await bob.post(JSON.stringify(activity), { agent });
      statuses.add(status);
      assert.ok(status === 202 || (status >= 400 && status < 500), `${status} ${text}`);
    };
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.array(fc.tuple(fc.nat(), value), { minLength: 1, maxLength: 3 }), run),
      RUNS,
    );
    assert.ok([202, 400, 403].every((status) => statuses.has(status)));
  });

  await t.test('a signature with any of its headers damaged', async () => {
    const bob = remote.account('signer');
    const run = async (isOld, place, at, text) => {
      const body = JSON.stringify({ id: bob.newId(), type: 'Follow', actor: bob.id, object: site.actor });
      const change = (headers) => {
        const names = Object.keys(headers).filter((name) => name !== 'host');
        const name = names[place % names.length];
        const cut = at % headers[name].length;
        return { headers: { ...headers, [name]: headers[name].slice(0, cut) + text + headers[name].slice(cut + 1) } };
      };
      const { status } = await bob.post(body, { headersOf: isOld ? cavageHeaders : rfc9421Headers, change, agent });
      assert.ok(status < 500, String(status));
    };
    await fc.assert(fc.asyncProperty(fc.boolean(), fc.nat(), fc.nat(), fc.string({ maxLength: 6 }), run), {
      ...RUNS,
      numRuns: RUNS.numRuns / 2,
    });
  });

  await t.test('harmed nobody else, and every page still shows only text', async () => {
    assert.deepEqual(victims(), before);
    assert.ok(selectResponses(db, "WHERE status = 'approved'", {}).length > 10);
    const owner = await signIn(site);
    const admin = [
      '/admin/fediverse',
      '/admin/jobs',
      '/admin/mentions?status=approved',
      '/admin/mentions?status=private',
    ];
    for (const response of [
      await site.request(`/notes/${note.slug}`),
      ...(await Promise.all(admin.map((route) => owner.get(route)))),
    ]) {
      assert.equal(response.status, 200, response.url);
      assert.equal(load(await response.text())('main script, [onerror], [href^="javascript:"]').length, 0);
    }
    assert.deepEqual(
      site.logs.filter(({ level }) => level >= 50),
      [],
    );
  });
});
