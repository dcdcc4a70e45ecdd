import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { findNote } from '../../../dist/core/notes/store.js';
import { copyingToMastodon } from '../../support/copies.js';
import { submitEditor } from '../../support/forms.js';
import { photo } from '../../support/images.js';
import { GOTOSOCIAL, person } from '../../support/mastodon.js';
import { freePort, startHttpServer } from '../../support/net.js';
import { jobsOf, pressButton } from '../../support/peer.js';
import { loseAnswer } from '../../support/stand-in.js';
import { waitFor } from '../../support/wait.js';

const POST = /^POST \/api\/v1\/statuses$/;

/** Each is within 500 characters as Mastodon counts them. */
const LONG_IN_FULL = {
  Hindi: 'किताबें '.repeat(80),
  emoji: '👩‍👩‍👧‍👦 '.repeat(100),
  link: `${'word '.repeat(80)} https://example.com/${'a'.repeat(200)}`,
  handles: '@bob@a-rather-long-name.example.com '.repeat(30),
};

function assertCutToFit({ sent }, note, limit = 500) {
  const length = [...sent.status, ...sent.spoiler_text].length;
  assert.ok(length <= limit && length > limit * 0.8, `${length} code points`);
  assert.match(sent.status, new RegExp(`…\\s+http\\S+/${encodeURI(note.slug)}$`));
}

test('a copy is cut as GoToSocial counts, at the first try', async (t) => {
  const { mastodon, publish, copied, posts } = await copyingToMastodon(t, GOTOSOCIAL);
  for (const [kind, text] of Object.entries(LONG_IN_FULL)) {
    const note = await publish(`${kind}: ${text}`, { 'content-warning': 'लंबा लेख', 'mp-slug': kind });
    await copied();
    assertCutToFit(posts(`${kind}: `)[0], note);
  }
  assert.equal(mastodon.sent(POST).length, 4);
});

test('a refusal teaches how a server counts', async (t) => {
  const { instance: _, ...unannounced } = GOTOSOCIAL;

  await t.test('of a new copy, once', async (t) => {
    const { mastodon, publish, copied } = await copyingToMastodon(t, unannounced);
    for (const text of [LONG_IN_FULL.Hindi, LONG_IN_FULL.link]) {
      const note = await publish(text, { 'mp-slug': `long-${text.length}` });
      assert.equal((await copied()).result, 'Posted.');
      assertCutToFit(mastodon.own().at(-1), note);
    }
    assert.deepEqual([mastodon.own().length, mastodon.sent(POST).length], [2, 3]);
  });

  await t.test('of an edit', async (t) => {
    const { mastodon, publish, change, copied } = await copyingToMastodon(t, unannounced);
    const note = await publish('Short');
    await copied();
    await change(note, { content: [LONG_IN_FULL.emoji] });
    assert.equal((await copied()).result, 'Edited.');
    assertCutToFit(mastodon.own()[0], note);
  });

  await t.test('or that its limit is lower now, in whatever language', async (t) => {
    const { mastodon, publish, copied } = await copyingToMastodon(t);
    mastodon.instance = { configuration: { statuses: { max_characters: 300 } } };
    mastodon.once(POST, () => ({ status: 422, json: { error: 'Text Begrenzung von 300 Zeichen überschritten' } }));
    const note = await publish('word '.repeat(90), { 'mp-slug': 'long' });
    await copied();
    assertCutToFit(mastodon.own()[0], note, 300);
  });

  await t.test('and one that teaches nothing is final', async (t) => {
    const { mastodon, publish, copied } = await copyingToMastodon(t, {
      refusal: () => ({ status: 400, json: { error: 'max chars' } }),
    });
    await publish('Short');
    assert.deepEqual([(await copied()).state, mastodon.sent(POST).length], ['failed', 2]);
  });
});

for (const [name, traits] of Object.entries({ Mastodon: {}, GoToSocial: GOTOSOCIAL })) {
  test(`a warned photo without text is posted once to ${name}, though the answer is lost`, async (t) => {
    const { mastodon, owner, copied, latest, syndication } = await copyingToMastodon(t, traits);
    const file = new File([await photo({ width: 300, height: 200 })], 'a.jpg');
    mastodon.once(POST, loseAnswer);
    await submitEditor(owner, '/admin', { warning: 'A spider & its web', copy: mastodon.uid, file });
    await copied();
    assert.deepEqual(
      mastodon.own().map(({ url, sent }) => [url, sent.status]),
      [[...syndication(latest()), '']],
    );
  });
}

test('a reply waits while the server of its parent is down, but not for a post that is gone', async (t) => {
  const { site, mastodon, publish, copied, posts } = await copyingToMastodon(t);
  let status = 503;
  const far = await startHttpServer(t, (_, response) => response.writeHead(status).end());
  const parents = [`${far}/@bob/1`, `http://127.0.0.1:${await freePort()}/@bob/2`];
  for (const parent of parents) await publish('Quite so', { 'in-reply-to': parent });
  await waitFor(() => jobsOf(site, 'copy-note').every(({ result }) => /is down/.test(result)));
  const ids = parents.map((url) => mastodon.add({ status: 'Theirs' }, person('bob'), { url }).id);
  await copied();
  assert.deepEqual(
    posts('Quite so')
      .map(({ sent }) => sent.in_reply_to_id)
      .sort(),
    ids,
  );

  status = 410;
  await publish('Too late', { 'in-reply-to': `${far}/@bob/3` });
  await copied();
  assert.equal(posts('Too late')[0].sent.status, `Too late\n\n${far}/@bob/3`);
});

test('the owner can keep the responses to copies that the server expires', async (t) => {
  const { site, db, mastodon, owner, connect, publish, change, copied, read, responses, posts } =
    await copyingToMastodon(t);
  async function answered(content) {
    const note = await publish(content);
    await copied();
    const [status] = posts(content);
    mastodon.add({ status: 'Hello', in_reply_to_id: status.id }, person('bob'));
    status.favourited_by = [person('cy')];
    await read(note);
    return { ...note, expire: () => mastodon.statuses.delete(status.id) };
  }
  const press = async (label) => pressButton(site, owner, load(await owner.text('/admin/accounts')), label);
  const [found, edited, unticked, later] = [
    await answered('Found'),
    await answered('Edited'),
    await answered('Unticked'),
    await answered('Later'),
  ];
  await press('Keep them');
  await owner.post('/admin/accounts/disconnect', { uid: mastodon.uid });
  await connect();
  await copied();

  for (const note of [found, edited]) note.expire();
  await read(found);
  await change(edited, { content: ['Edited again'] });
  await change(unticked, { 'mp-syndicate-to': [] });
  await copied();
  for (const note of [found, edited]) {
    const { properties } = findNote(db, note.id);
    assert.deepEqual(responses(note), ['like @cy@far.example', 'reply @bob@far.example']);
    assert.deepEqual([properties.syndication, properties['mp-syndicate-to']], [undefined, undefined]);
  }
  assert.deepEqual(responses(unticked), [], 'what the owner takes down here still takes its responses');

  await press('Let them go');
  later.expire();
  await read(later);
  assert.deepEqual([responses(later), responses(found).length], [[], 2]);
});
