import assert from 'node:assert/strict';
import { test } from 'node:test';
import { changeSource, removeSource } from '../../../dist/core/following/store.js';
import { writeCache } from '../../../dist/core/reader/cache/cache.js';
import { amendPost, withdrawBoost, withdrawPost } from '../../../dist/core/reader/store.js';
import { readTimeline } from '../../../dist/core/reader/timeline.js';
import { storeDomainRule } from '../../../dist/core/responses/domains.js';
import { bring, listSource, postOf, timelineTexts } from '../../support/reader.js';
import { openSite } from '../../support/site.js';

async function following(t) {
  const { context } = await openSite(t);
  return {
    context,
    blog: await listSource(context, 'feed', 'https://ada.example/feed.xml'),
    ada: await listSource(context, 'account', 'https://ada.example/actor'),
    gus: await listSource(context, 'account', 'https://social.example/users/gus'),
    change: ({ id }, changes) => context.db.write(() => changeSource(context.db, id, changes)),
    texts: (selection) => timelineTexts(context, selection),
  };
}

const boostOf = (post, id = 'https://social.example/boosts/1') => ({ post, boost: { id, at: Date.now() } });

test('what is filled in goes by its date, and news go to the top whatever theirs', async (t) => {
  const { context, blog, gus, texts } = await following(t);
  const dated = (source, name, date) => postOf(source, name, { publishedAt: Date.parse(date) });
  await bring(context, blog, [dated(blog, 'March', '2020-03'), dated(blog, 'January', '2020-01')], {
    isFilledIn: true,
  });
  await bring(context, gus, [dated(gus, 'February', '2020-02'), dated(gus, 'Future', '2999')], { isFilledIn: true });
  await bring(context, blog, [dated(blog, 'Second', '2019'), dated(blog, 'First', '2019')]);
  assert.deepEqual(texts(), ['Second', 'First', 'Future', 'March', 'February', 'January']);
});

test('pages neither repeat nor skip a post while news arrive', async (t) => {
  const { context, blog, texts } = await following(t);
  await bring(context, blog, ['word d', 'word c', 'word b', 'word a']);
  for (const selection of [{}, { source: blog }, { query: 'word' }]) {
    const [first, second, third, fourth] = texts(selection);
    const { older } = readTimeline(context, { ...selection, limit: 2 });
    await bring(context, blog, [`word after ${first} and ${second}`]);
    assert.deepEqual(texts({ ...selection, limit: 2, before: older }), [third, fourth]);
  }
  assert.equal(readTimeline(context, { limit: 7 }).older, undefined);
});

test('a post that comes by feed and by account shows once, where it first came, as the account has it', async (t) => {
  const { context, blog, ada, gus, texts, change } = await following(t);
  await bring(context, blog, [postOf(blog, 'Hello', { url: 'http://www.ada.example/posts/Hello/?utm_source=rss' })]);
  await bring(context, gus, ['Between']);
  const post = postOf(ada, 'Hello', { html: '<p>Hello in full</p>' });
  await bring(context, ada, [post]);
  await bring(context, gus, [boostOf(post)]);
  assert.deepEqual(texts(), ['Between', 'Hello in full']);
  assert.deepEqual(texts({ query: 'hello' }), ['Hello in full']);
  await change(blog, { isMuted: true });
  assert.deepEqual(texts(), ['Hello in full', 'Between']);
  await writeCache(context, (cache) => withdrawPost(cache, post.key));
  assert.deepEqual([texts(), texts({ source: blog }), texts({ query: 'hello' })], [['Between'], [], []]);
});

test("naming another host's page hides nothing, nor does one page for all of a feed's items", async (t) => {
  const { context, blog, ada, gus, texts } = await following(t);
  const links = await listSource(context, 'feed', 'https://links.example/rss');
  const { url } = postOf(ada, 'Original');
  await bring(context, links, [postOf(links, 'Link', { url })]);
  await bring(context, gus, [postOf(gus, 'Claim', { url })]);
  await bring(context, ada, ['Original']);
  for (const name of ['One', 'Two']) await bring(context, blog, [postOf(blog, name, { url: 'https://ada.example/' })]);
  assert.deepEqual(texts(), ['Two', 'One', 'Original', 'Claim', 'Link']);
});

test('muting, hiding boosts, blocking and unfollowing hold at once', async (t) => {
  const { context, blog, ada, gus, texts, change } = await following(t);
  const stranger = postOf({ kind: 'account', address: 'https://far.example/eve' }, 'Boosted');
  await bring(context, blog, ['Article']);
  await bring(context, gus, [boostOf(stranger)]);
  await bring(context, ada, [postOf(ada, 'Quoting', { quote: { url: stranger.url, post: stranger } })]);
  await change(blog, { isMuted: true });
  await change(gus, { hidesBoosts: true });
  assert.deepEqual([texts(), texts({ source: blog })], [['Quoting'], ['Article']]);
  await change(gus, { hidesBoosts: false });
  assert.deepEqual(texts(), ['Quoting', 'Boosted']);
  await context.db.write(() => storeDomainRule(context.db, 'far.example', 'blocked'));
  const { entries } = readTimeline(context, { limit: 9 });
  assert.deepEqual(
    entries.map(({ post }) => post.quote),
    [{ url: stranger.url }],
  );
  await context.db.write(() => removeSource(context.db, ada.id));
  assert.deepEqual([texts(), texts({ query: 'quoting' })], [[], []]);
});

test('an edit and a deletion reach boosts, quotes and the search', async (t) => {
  const { context, ada, gus, texts } = await following(t);
  const post = postOf({ kind: 'account', address: 'https://far.example/eve' }, 'Teapot');
  await bring(context, gus, [boostOf(post)]);
  await bring(context, ada, [postOf(ada, 'Quoting', { quote: { url: post.url, post } })]);
  await writeCache(context, (cache) => amendPost(cache, { ...post, html: '<p>Kettle</p>' }));
  assert.deepEqual([texts({ query: 'teapot' }), texts({ query: 'kettle' })], [[], ['Quoting', 'Kettle']]);
  await writeCache(context, (cache) => withdrawPost(cache, post.key));
  assert.deepEqual([texts(), texts({ query: 'kettle' })], [['Quoting'], []]);
});

test('only the source of a boost can undo it', async (t) => {
  const { context, ada, gus, texts } = await following(t);
  const arrival = boostOf(postOf(ada, 'Boosted'));
  await bring(context, gus, [arrival]);
  await writeCache(context, (cache) => withdrawBoost(cache, ada, arrival.boost.id));
  assert.deepEqual(texts(), ['Boosted']);
  await writeCache(context, (cache) => withdrawBoost(cache, gus, arrival.boost.id));
  assert.deepEqual(texts(), []);
});

test('a search finds words in any script, starts of words, tags and alt text, and takes no syntax', async (t) => {
  const { context, blog, texts } = await following(t);
  const attachments = [{ kind: 'photo', url: 'https://ada.example/a.jpg', alt: 'A heron' }];
  await bring(context, blog, ['東京の夜', 'Café crème', postOf(blog, '#<span>birds</span>', { attachments })]);
  const expected = { 東京: ['東京の夜'], 'cafe cre': ['Café crème'], heron: ['#birds'], '#birds': ['#birds'] };
  for (const [query, found] of Object.entries({ ...expected, span: [], '" OR *': [], '': [] }))
    assert.deepEqual(texts({ query }), found, query);
});
