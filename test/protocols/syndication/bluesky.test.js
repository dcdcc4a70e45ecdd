import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deleteNote } from '../../../dist/core/notes/writing/publishing.js';
import { findPds } from '../../../dist/protocols/syndication/bluesky/connect.js';
import { DID, invalid, startBluesky } from '../../support/bluesky.js';
import { copying } from '../../support/copies.js';
import { photo } from '../../support/images.js';
import { signIn } from '../../support/owner.js';
import { jobsOf, startPeer } from '../../support/peer.js';
import { openSite, startSite } from '../../support/site.js';
import { loseAnswer } from '../../support/stand-in.js';

test('copies on Bluesky, when things go wrong', async (t) => {
  const [site, bluesky] = [await startSite(t), await startBluesky(t)];
  const { copied, read, change, syndication, responses } = copying(site);
  const owner = await signIn(site);
  const connect = () =>
    owner.post('/admin/accounts/bluesky', { handle: '@Ada.test', password: bluesky.password, service: bluesky.url });
  const publish = (content, more) => site.publish({ content, 'mp-syndicate-to': bluesky.uid, ...more });
  const posts = (words) => [...bluesky.records].filter(([, { text }]) => text?.includes(words));
  await connect();

  await t.test('a lost answer makes one post, and a deletion finds it', async () => {
    bluesky.once(/putRecord/, () => ({ status: 502 }));
    bluesky.once(/putRecord/, loseAnswer);
    const note = await publish('Lost');
    await copied();
    const [[uri], ...more] = posts('Lost');
    assert.deepEqual([more, syndication(note)], [[], [`https://bsky.app/profile/${DID}/post/${uri.slice(-13)}`]]);
    await change(note, { content: ['Edited'] });
    assert.match((await copied()).result, /no edits/);
    assert.deepEqual(jobsOf(site, 'send-webmention'), [], 'its own copy is no target');

    bluesky.once(/putRecord/, async (serve) => {
      await serve();
      await deleteNote(site.context, (await gone).id);
    });
    const gone = publish('Gone');
    await gone;
    await copied();
    assert.deepEqual(posts('Gone'), []);
  });

  await t.test('tokens are renewed, and the password is used only when that fails', async () => {
    const counts = () => [/refreshSession/, /createSession/].map((pattern) => bluesky.sent(pattern).length);
    bluesky.isExpired = true;
    await Promise.all([publish('Renewed 1'), publish('Renewed 2')]);
    await copied();
    assert.deepEqual([posts('Renewed').length, counts()], [2, [1, 1]]);
    bluesky.session++;
    await publish('Signed in');
    await copied();
    assert.deepEqual([posts('Signed in').length, counts()], [1, [2, 2]]);
  });

  await t.test('a revoked app password fails at once, and connecting again catches up', async () => {
    Object.assign(bluesky, { session: bluesky.session + 1, password: 'a-new-password' });
    await publish('Revoked');
    assert.match((await copied()).result, /Connect @ada\.test again/);
    await connect();
    await copied();
    assert.equal(posts('Revoked').length, 1);
  });

  await t.test('a link gets the card that the site has fetched, and a photo is fetched from another site', async () => {
    const image = { headers: { 'Content-Type': 'image/jpeg' }, body: await photo({ width: 600, height: 400 }) };
    const page = '<meta property="og:title" content="Their page"><meta property="og:image" content="/a.jpg">';
    const peer = await startPeer(t, { '/page': page, '/a.jpg': image });
    await publish('Worth reading', { 'bookmark-of': `${peer.url}/page` });
    await publish('Their photo', { photo: { value: `${peer.url}/a.jpg`, alt: 'Red and blue' } });
    await copied();
    const [{ external }, { images }] = ['Worth', 'Their'].map((words) => posts(words)[0][1].embed);
    assert.deepEqual([external.title, external.thumb.mimeType], ['Their page', 'image/jpeg']);
    assert.deepEqual([images[0].alt, images[0].aspectRatio], ['Red and blue', { width: 600, height: 400 }]);
    await publish('No photo', { photo: `${peer.url}/gone.jpg` });
    assert.match((await copied()).result, /gone\.jpg answered 404/);
  });

  await t.test('a link whose page says nothing of itself goes without a card', async () => {
    const peer = await startPeer(t, { '/watch': '<title> - YouTube</title><meta name="description" content="Enjoy">' });
    await site.publish({ content: `Watch this\n\n${peer.url}/watch`, 'mp-syndicate-to': bluesky.uid });
    await copied();
    assert.equal(posts('Watch this')[0][1].embed, undefined);
  });

  await t.test('a reply stays text, whatever its facets say', async () => {
    const note = await publish('Answer me');
    await copied();
    const link = (byteStart, byteEnd, uri = 'https://x.org/') => ({
      index: { byteStart, byteEnd },
      features: [{ uri }],
    });
    const facets = [link(4, 8), link(0, 2), link(6, 9), link(-3, 0), link(9, 999), link(9, 12, 'javascript:x()'), null];
    const post = (name, more) => ({
      post: {
        uri: `at://did:plc:${name}/app.bsky.feed.post/a`,
        author: { did: `did:plc:${name}`, handle: `${name}.test`, ...more },
        record: { text: '茶 here <b>', facets },
      },
    });
    bluesky.replies = [post('bob'), post('muted', { viewer: { muted: true } }), { blocked: true }, null];
    await read(note);
    assert.deepEqual(responses(note), ['reply @bob.test']);
    const { html } = site.context.db.get('SELECT html FROM mentions');
    assert.equal(html, '<p>茶 <a href="https://x.org/" rel="nofollow ugc noreferrer">here</a> &lt;b&gt;</p>');
  });

  await t.test('a reply, like, quote or mention waits while the AppView is down', async () => {
    const uri = 'at://did:plc:bob/app.bsky.feed.post/3kaaaaaaaaaaa';
    const page = 'https://bsky.app/profile/bob.example.com/post/3kaaaaaaaaaaa';
    bluesky.dids['bob.example.com'] = 'did:plc:bob';
    bluesky.records.set(uri, { text: 'Theirs' });
    const down = { status: 502, json: { error: 'UpstreamFailure', message: 'Upstream service unreachable' } };
    async function afterOutage(content, more, ofAppView = down) {
      bluesky.once(/resolveHandle/, () => invalid('Unable to resolve handle'));
      bluesky.once(/getProfile/, () => ofAppView);
      await publish(content, more);
      await copied();
      return [...bluesky.records.values()].at(-1);
    }
    assert.equal((await afterOutage('Quite so', { 'in-reply-to': page })).reply?.parent.uri, uri);
    assert.equal((await afterOutage('Indeed', { 'in-reply-to': page }, { status: 404 })).reply?.parent.uri, uri);
    assert.equal((await afterOutage([], { 'like-of': page })).subject?.uri, uri);
    assert.equal((await afterOutage(`See ${page}`)).embed?.record.uri, uri);
    assert.equal((await afterOutage('Hello @bob.example.com')).facets[0].features[0].did, 'did:plc:bob');
  });

  await t.test('a handle that is nobody’s holds nothing up', async () => {
    await publish('To nobody', { 'in-reply-to': 'https://bsky.app/profile/gone.example.com/post/3kaaaaaaaaaaa' });
    await copied();
    bluesky.once(/getProfile/, () => invalid('No service configured for app.bsky.actor.getProfile'));
    const asked = bluesky.sent(/resolveHandle/).length;
    await publish('Hello @nobody.example.com');
    await copied();
    const [[, reply], [, mention]] = posts('nobody');
    assert.deepEqual([reply.reply, mention.text], [undefined, 'Hello @nobody.example.com']);
    assert.equal(bluesky.sent(/resolveHandle/).length, asked + 1);
  });

  await t.test('replies come from any depth, and stay while a branch cannot be read', async () => {
    const note = await publish('Argue with me');
    await copied();
    const chain = (name, length) => ({
      post: {
        uri: `at://did:plc:${name}/app.bsky.feed.post/${length}`,
        author: { did: `did:plc:${name}`, handle: `${name}.test` },
        record: { text: 'No', reply: { parent: { uri: `at://did:plc:${name}/app.bsky.feed.post/${length + 1}` } } },
      },
      replies: length > 1 ? [chain(name, length - 1)] : [],
    });
    bluesky.replies = [chain('deep', 25), chain('level', 10)];
    const asked = bluesky.sent(/getPostThread/).length;
    await read(note);
    assert.deepEqual([responses(note).length, bluesky.sent(/getPostThread/).length - asked], [35, 3]);
    const last = site.context.db.get(
      "SELECT in_reply_to AS id FROM mentions WHERE remote_id LIKE 'at://did:plc:deep/%/1'",
    );
    assert.equal(last.id, 'at://did:plc:deep/app.bsky.feed.post/2');

    bluesky.once(/getPostThread/, (serve) => serve());
    bluesky.once(/getPostThread/, () => ({ status: 400, json: { error: 'NotFound', message: 'Post not found' } }));
    await read(note);
    assert.equal(responses(note).length, 35);
    bluesky.replies = [chain('deep', 12)];
    await read(note);
    assert.equal(responses(note).length, 12);

    bluesky.replies = [chain('endless', 400)];
    const before = bluesky.sent(/getPostThread/).length;
    await read(note);
    assert.equal(bluesky.sent(/getPostThread/).length - before, 31, 'one reading makes only so many requests');
    assert.ok(responses(note).includes('reply @deep.test'), 'and then removes nothing');
  });
});

test('a handle leads to its server only if the account names it back', async (t) => {
  const { context } = await openSite(t, { DEV_MODE: 'true' });
  const service = [{ id: '#atproto_pds', serviceEndpoint: 'https://pds.example/' }];
  const document = { id: DID, alsoKnownAs: ['at://dns.test', 'at://web.test'], service };
  const peer = await startPeer(t, {
    [`/${DID}`]: JSON.stringify(document),
    '/web.test': `${DID}\n`,
    '/liar.test': DID,
  });
  const directories = {
    textRecords: async (name) =>
      name === '_atproto.dns.test' ? [['other'], ['did=', DID]] : Promise.reject(new Error()),
    wellKnown: (handle) => `${peer.url}/${handle}`,
    plc: peer.url,
  };
  for (const handle of ['dns.test', 'web.test'])
    assert.equal(await findPds(context, handle, directories), 'https://pds.example');
  await assert.rejects(findPds(context, 'liar.test', directories), /does not go by that handle/);
  await assert.rejects(findPds(context, 'nobody.test', directories), /No account was found/);
});
