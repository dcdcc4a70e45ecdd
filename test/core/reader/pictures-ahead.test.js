import assert from 'node:assert/strict';
import { test } from 'node:test';
import { changeSource } from '../../../dist/core/following/store.js';
import { closeCache } from '../../../dist/core/reader/cache/cache.js';
import { obtainPicture } from '../../../dist/core/reader/pictures/store.js';
import { AHEAD_LIMITS, fetchPicturesAhead } from '../../../dist/core/reader/shown/ahead.js';
import { defer } from '../../support/cleanup.js';
import { photo } from '../../support/images.js';
import { hang, startPeer } from '../../support/peer.js';
import { bring, listSource, postOf } from '../../support/reader.js';
import { openSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

async function start(t) {
  const { context } = await openSite(t, { DEV_MODE: 'true' });
  defer(t, () => closeCache(context));
  const host = await startPeer(t, { '/a': { body: await photo() }, '/slow': hang });
  const source = await listSource(context, 'feed', `${host.url}/feed`);
  const at = (name) => `${host.url}/a?${name}`;
  const round = async () => {
    await fetchPicturesAhead(context, new AbortController().signal);
    return host.requests.splice(0).map(({ path }) => path.slice('/a?'.length));
  };
  return { context, host, source, at, round };
}

test('what the timeline shows unopened is fetched once, so that reading asks no host', async (t) => {
  const { context, host, source, at, round } = await start(t);
  const short = postOf(source, 'short', {
    author: { account: '', name: '', handle: '', url: '', faceUrl: at('face') },
    html: `<img src="${at('inline')}" alt="" />`,
    attachments: [
      { kind: 'photo', url: at('photo'), alt: '' },
      { kind: 'video', url: at('video'), alt: '', posterUrl: at('poster') },
    ],
    emoji: { reed: at('emoji') },
    quote: { url: host.url, post: postOf(source, 'quoted', { coverUrl: at('quoted') }) },
  });
  const article = postOf(source, 'article', { title: 'A', coverUrl: at('cover'), html: `<img src="${at('no')}" />` });
  await bring(context, source, [short, article]);
  assert.deepEqual((await round()).sort(), ['cover', 'emoji', 'face', 'inline', 'photo', 'poster', 'quoted']);
  assert.ok(await obtainPicture(context, { url: at('photo'), size: 'post' }));
  assert.deepEqual(await round(), []);

  await bring(context, source, [{ ...article, coverUrl: at('added') }]);
  assert.deepEqual(await round(), ['added']);
});

test('a muted source’s pictures wait until it is heard again', async (t) => {
  const { context, source, at, round } = await start(t);
  const mute = (isMuted) => context.db.write(() => changeSource(context.db, source.id, { isMuted }));
  await mute(true);
  await bring(context, source, [postOf(source, 'a', { coverUrl: at('cover') })]);
  assert.deepEqual(await round(), []);
  await mute(false);
  assert.deepEqual(await round(), ['cover']);
});

test('a post and an hour each have their allowance, and the newest posts come first', async (t) => {
  const { context, source, at, round } = await start(t);
  const usual = { ...AHEAD_LIMITS };
  Object.assign(AHEAD_LIMITS, { ofOnePost: 2, anHour: 4 });
  t.after(() => Object.assign(AHEAD_LIMITS, usual));
  for (const name of 'abc') {
    const attachments = [1, 2, 3].map((number) => ({ kind: 'photo', url: at(name + number), alt: '' }));
    await bring(context, source, [postOf(source, name, { attachments })]);
  }
  assert.deepEqual([await round(), await round()], [['c1', 'c2', 'b1', 'b2'], []]);
});

test('stopping ends a fetch that is under way, and counts it as no failure', async (t) => {
  const { context, host, source } = await start(t);
  const url = `${host.url}/slow`;
  await bring(context, source, [postOf(source, 'a', { coverUrl: url })]);
  const stopping = new AbortController();
  const fetching = fetchPicturesAhead(context, stopping.signal);
  await waitFor(() => host.requests.length === 1);
  stopping.abort();
  await fetching;
  host.pages['/slow'] = host.pages['/a'];
  assert.ok(await obtainPicture(context, { url, size: 'post' }));
});
