import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { networkInterfaces } from 'node:os';
import { test } from 'node:test';
import sharp from 'sharp';
import { findNote } from '../../../dist/core/notes/store.js';
import { deleteNote } from '../../../dist/core/notes/writing/publishing.js';
import { findPds } from '../../../dist/protocols/syndication/bluesky/connect.js';
import { defer } from '../../support/cleanup.js';
import { copying } from '../../support/copies.js';
import { submitEditor } from '../../support/forms.js';
import { signIn } from '../../support/owner.js';
import { runCommand, startProgram } from '../../support/program.js';
import { openSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

assert.deepEqual(Object.keys(networkInterfaces()), ['lo'], 'Start this with run.sh.');

async function xrpc(server, method, { token, json, query, verb = 'GET' } = {}) {
  const response = await fetch(`${server}/xrpc/${method}?${new URLSearchParams(query)}`, {
    method: json ? 'POST' : verb,
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(json && { 'content-type': 'application/json' }),
    },
    body: json && JSON.stringify(json),
  });
  const text = await response.text();
  assert.ok(response.ok, `${method}: ${text}`);
  return text && JSON.parse(text);
}

/** Someone who uses Bluesky with another app. */
async function newUser({ pds }, name) {
  const json = { handle: `${name}.test`, email: `${name}@test.com`, password: `${name}-password` };
  const { did, accessJwt: token } = await xrpc(pds, 'com.atproto.server.createAccount', { json });
  const call = (method, body) => xrpc(pds, `com.atproto.${method}`, { token, json: body, verb: 'POST' });
  return {
    did,
    call,
    write: async (collection, record, rkey) => {
      const body = { repo: did, collection, rkey, record: { ...record, createdAt: new Date().toISOString() } };
      const { uri, cid } = await call('repo.createRecord', body);
      return { uri, cid };
    },
    remove: ({ uri }) =>
      call('repo.deleteRecord', { repo: did, collection: uri.split('/')[3], rkey: uri.split('/')[4] }),
    list: async (collection) =>
      (await xrpc(pds, 'com.atproto.repo.listRecords', { query: { repo: did, collection } })).records,
  };
}

test('the whole round on Bluesky', async (t) => {
  const peer = fork(new URL('network.js', import.meta.url), { execPath: process.env.PEER_NODE, execArgv: [] });
  defer(t, () => peer.kill('SIGKILL'));
  const [network] = await Promise.race([
    once(peer, 'message'),
    once(peer, 'exit').then(() => assert.fail('The peer ended.')),
  ]);
  const [ada, bob, shy] = await Promise.all(['ada', 'bob', 'shy'].map((name) => newUser(network, name)));
  const program = await startProgram(t, { WORKERS: '2' });
  const [site, owner] = [await openSite(t, program.env), await signIn(program)];
  const { db, urls } = site.context;
  const { copied, read, syndication, responses } = copying(site);
  const uid = `https://bsky.app/profile/${ada.did}`;
  const connect = (input) =>
    runCommand(['connect', 'bluesky', 'ada.test', '--service', network.pds], program.env, { input });
  const publish = (properties) => site.publish({ ...properties, 'mp-syndicate-to': uid });
  const latest = () => findNote(db, db.get('SELECT max(id) AS id FROM notes').id);
  const indexed = async (uri) =>
    (await xrpc(network.appView, 'app.bsky.feed.getPosts', { query: { uris: uri } })).posts[0];
  /** The copy as the AppView shows it to anyone. */
  const shown = async (note) => {
    const job = await copied();
    assert.ok(syndication(note), job.result);
    return waitFor(() => indexed(`at://${ada.did}/app.bsky.feed.post/${syndication(note)[0].slice(-13)}`));
  };
  const refOf = ({ uri, cid }) => ({ uri, cid });

  await t.test('connects with an app password only', async () => {
    const directories = { textRecords: async () => [[`did=${ada.did}`]], plc: network.plc };
    assert.equal(await findPds(site.context, 'ada.test', directories), network.pds);
    assert.match((await connect('ada-password')).stderr, /own password/);
    const { password } = await ada.call('server.createAppPassword', { name: 'StarPunk' });
    assert.match((await connect(password)).stdout, /Connected @ada\.test/);
  });

  await t.test('a short note, with a link, a tag, a mention and a large photo', async () => {
    const noise = sharp(randomBytes(3000 * 2000 * 3), { raw: { width: 3000, height: 2000, channels: 3 } });
    const file = new File([await noise.jpeg({ quality: 90 }).toBuffer()], 'noise.jpg');
    const content = 'お茶 🍵 with @bob.test: [the menu](https://x.org/menu) #чай';
    await submitEditor(owner, '/admin', { content, file, copy: uid, action: 'draft' });
    await submitEditor(owner, `/admin/notes/${latest().id}`, { media_alt: 'Noise' });
    const { record, embed } = await shown(latest());
    assert.equal(record.text, 'お茶 🍵 with @bob.test: the menu #чай');
    const facets = record.facets.map(({ index, features: [{ did, uri, tag }] }) => [
      Buffer.from(record.text).toString('utf8', index.byteStart, index.byteEnd),
      did ?? uri ?? tag,
    ]);
    assert.deepEqual(facets, [
      ['@bob.test', bob.did],
      ['the menu', 'https://x.org/menu'],
      ['#чай', 'чай'],
    ]);
    assert.deepEqual([embed.images[0].alt, record.langs], ['Noise', ['en']]);
    assert.ok(file.size > 2_000_000 && record.embed.images[0].image.size <= 1_000_000);
  });

  await t.test('an article is a card', async () => {
    const note = await publish({ name: 'On tea', content: 'Many words.', photo: latest().properties.photo });
    const { record, embed } = await shown(note);
    const { uri, title, description, thumb } = embed.external;
    assert.deepEqual([record.text, uri, title, description], ['On tea', urls.note(note.slug), 'On tea', 'Many words.']);
    assert.ok(thumb);
  });

  await t.test('the PDS takes a long note in any script', async () => {
    const words = [
      'word ',
      'क्षत्रिय ',
      'น้ำชาร้อน',
      'お茶を飲む。',
      'مَرْحَبًا ',
      '👨‍👩‍👧‍👦',
      '🇯🇵',
      'Z\u0324\u0354\u0367\u0311\u0313\u0364\u0354a ',
      'ស្រុកខ្មែរ',
      'ကမ္ဘာ',
      '각'.normalize('NFD'),
    ];
    const notes = await Promise.all(words.map((word) => publish({ content: word.repeat(400) })));
    for (const note of notes) {
      const { record } = await shown(note);
      assert.equal(record.facets.at(-1).features[0].uri, urls.note(note.slug));
    }
  });

  await t.test('replies, likes and reposts are such there', async () => {
    const theirs = await bob.write('app.bsky.feed.post', { text: 'Who wants tea?' });
    await waitFor(() => indexed(theirs.uri));
    const page = `https://bsky.app/profile/bob.test/post/${theirs.uri.slice(-13)}`;
    const first = await publish({ content: 'Me', 'in-reply-to': page });
    const second = await publish({ content: 'Green, please', 'in-reply-to': urls.note(first.slug) });
    const reactions = [await publish({ 'like-of': page }), await publish({ 'repost-of': page })];
    assert.deepEqual((await shown(second)).record.reply, { root: theirs, parent: refOf(await shown(first)) });
    const quote = await publish({ content: 'A good question', 'repost-of': page });
    assert.equal((await shown(quote)).embed.record.value.text, 'Who wants tea?');
    const counts = async () => {
      const { replyCount, likeCount, repostCount } = await indexed(theirs.uri);
      return `${replyCount} ${likeCount} ${repostCount}`;
    };
    await waitFor(async () => (await counts()) === '1 1 1');
    for (const { id } of reactions) await deleteNote(site.context, id);
    await waitFor(async () => (await counts()) === '1 0 0');
  });

  await t.test('responses come home, but not hidden ones, and go when they are deleted', async () => {
    const note = await publish({ content: 'Answer me' });
    const subject = refOf(await shown(note));
    const reply = (user, text) => user.write('app.bsky.feed.post', { text, reply: { root: subject, parent: subject } });
    const labels = { $type: 'com.atproto.label.defs#selfLabels', values: [{ val: '!no-unauthenticated' }] };
    await shy.write('app.bsky.actor.profile', { labels }, 'self');
    await shy.write('app.bsky.feed.like', { subject });
    await reply(shy, 'Not for the web');
    const hiddenReplies = [(await reply(bob, 'Rude')).uri];
    await ada.write('app.bsky.feed.threadgate', { post: subject.uri, hiddenReplies }, subject.uri.slice(-13));
    const made = [
      await reply(bob, 'Kind <words>'),
      await bob.write('app.bsky.feed.like', { subject }),
      await bob.write('app.bsky.feed.repost', { subject }),
    ];
    const indexedWith = (replies, likes, reposts) =>
      waitFor(async () => {
        const post = await indexed(subject.uri);
        return (
          post.threadgate && post.replyCount >= replies && post.likeCount === likes && post.repostCount === reposts
        );
      });
    await indexedWith(3, 2, 1);
    await read(note);
    assert.deepEqual(responses(note), ['like @bob.test', 'reply @bob.test', 'repost @bob.test']);
    const { id } = db.get("SELECT id FROM mentions WHERE type = 'reply'");
    await owner.post(`/admin/mentions/${id}/approve`, { version: 1 });
    assert.match(await (await fetch(urls.note(note.slug))).text(), /Kind &lt;words&gt;/);

    await ada.call('server.deactivateAccount', {});
    await waitFor(async () => !(await indexed(subject.uri)));
    assert.match((await read(note)).result, /could not be read/);
    assert.match((await runCommand(['doctor'], program.env)).stdout, /not active/);
    assert.equal(responses(note).length, 3, 'a paused account has not deleted its posts');
    await ada.call('server.activateAccount');
    await waitFor(() => indexed(subject.uri));

    for (const record of made) await bob.remove(record);
    await indexedWith(0, 1, 0);
    await read(note);
    assert.deepEqual(responses(note), []);
    await ada.remove(subject);
    await read(note);
    assert.equal(syndication(note), undefined);
  });

  await t.test('renews its session, deletes its copies, and reports a revoked password', async () => {
    const spoilToken = () =>
      db.write(() =>
        db.run("UPDATE accounts SET secrets = json_set(secrets, '$.token', (secrets ->> 'token') || 'x')"),
      );
    await spoilToken();
    for (const { id } of db.all('SELECT id FROM notes')) await deleteNote(site.context, id);
    await copied();
    assert.deepEqual(await ada.list('app.bsky.feed.post'), []);

    await ada.call('server.revokeAppPassword', { name: 'StarPunk' });
    await spoilToken();
    await publish({ content: 'Too late' });
    assert.match((await copied()).result, /Connect @ada\.test again/);
    assert.match((await runCommand(['doctor'], program.env)).stdout, /@ada\.test is turned away/);
  });
});
