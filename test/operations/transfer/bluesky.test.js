import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { CidLinkWrapper, encode, toBytes } from '@atcute/cbor';
import { openSite } from '../../support/site.js';
import { counts, importFiles } from './archives.js';
import { PHOTO } from './samples.js';

const DID = 'did:plc:ada';
const BLOB = `bafkrei${'a'.repeat(52)}`;
const uri = (key, did = DID) => `at://${did}/app.bsky.feed.post/${key}`;
const post = (text, rest) => ({ text, createdAt: '2024-03-05T08:09:10.000Z', ...rest });

/** A repository whose tree is one node. */
function car(records, version = 3) {
  const blocks = [];
  const sized = (bytes) =>
    Buffer.concat([
      Buffer.from(bytes.length < 128 ? [bytes.length] : [(bytes.length & 127) | 128, bytes.length >> 7]),
      bytes,
    ]);
  const put = (value) => {
    const cid = Buffer.concat([Buffer.from('01711220', 'hex'), createHash('sha256').update(encode(value)).digest()]);
    blocks.push(sized(Buffer.concat([cid, encode(value)])));
    return new CidLinkWrapper(cid);
  };
  const e = Object.entries(records).map(([key, record], index) => {
    const p = index === 0 ? 0 : 'app.bsky.'.length;
    return { p, k: toBytes(Buffer.from(`app.bsky.${key}`.slice(p))), v: put(record), t: null };
  });
  const root = put({ did: DID, version, data: put({ l: null, e }) });
  return Buffer.concat([sized(encode({ version: 1, roots: [root] })), ...blocks]);
}

test('posts come in with their links, pictures, threads and pin', async (t) => {
  const site = await openSite(t);
  const link = { index: { byteStart: 7, byteEnd: 22 }, features: [{ uri: 'https://a.example/long/path' }] };
  const images = [{ alt: 'A cup', image: { cid: BLOB } }];
  const files = {
    'repo.car': car({
      'actor.profile/self': { pinnedPost: { uri: uri('1') } },
      'feed.like/1': { subject: { uri: uri('9', 'did:plc:bob') } },
      'feed.post/1': post('茶茶 a.example/lo... *hot*', { facets: [link] }),
      'feed.post/2': post('Quote', {
        embed: { record: { record: { uri: uri('1') } }, media: { images } },
        labels: { values: [{ val: 'nudity' }] },
      }),
      'feed.post/3': post('Answer', { reply: { parent: { uri: uri('9', 'did:plc:bob') } } }),
      'feed.post/4': post('Follow-up', { reply: { parent: { uri: uri('3') } } }),
      'feed.post/5': { text: 'Undated' },
      'feed.repost/1': post('', { subject: { uri: uri('9', 'did:plc:bob') } }),
    }),
    [`blobs/${BLOB}`]: PHOTO,
  };
  const { note, summary } = await importFiles(t, site, files);
  assert.deepEqual(counts(summary), { imported: 5, skipped: 2, failed: 1 });
  assert.deepEqual(summary.importedAs, { public: 2, unlisted: 3 });
  const first = note('*hot*');
  assert.deepEqual([first.properties.content, first.isPinned], [['茶茶 https://a.example/long/path \\*hot\\*'], true]);
  assert.equal(note('Quote').properties.content[0], `Quote\n\n${site.context.urls.home}notes/${first.slug}`);
  assert.match(note('Quote').html, /<details[\s\S]*\/media\/\w{32}\.jpg" alt="A cup"/);
  assert.deepEqual(note('Answer').properties['in-reply-to'], ['https://bsky.app/profile/did:plc:bob/post/9']);
  assert.equal((await importFiles(t, site, files)).summary.imported, 0);
});

test('an account that hid from strangers comes in private, and a damaged file says so', async (t) => {
  const site = await openSite(t);
  const bytes = car(
    { 'actor.profile/self': { labels: { values: [{ val: '!no-unauthenticated' }] } }, 'feed.post/1': post('Hush') },
    2,
  );
  const cut = await importFiles(t, site, { 'repo.car': bytes.subarray(0, -9) });
  assert.match(cut.summary.failures[0].reason, /not a whole Bluesky repository/);
  assert.deepEqual((await importFiles(t, site, { 'repo.car': bytes })).summary.importedAs, { private: 1 });
});
