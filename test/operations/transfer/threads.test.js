import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { ACTOR, outbox, PUBLIC, toot, tweet, twitterArchive, twitterFile } from './samples.js';

const urls = (...targets) => ({
  entities: { urls: targets.map((url, index) => ({ url: `https://t.co/${index}`, expanded_url: url })) },
});

test('tweets: follow-ups to a reply stay out of the timeline, and links are kept', async (t) => {
  const site = await openSite(t);
  const answers = (id, user) => ({ in_reply_to_status_id_str: String(id), in_reply_to_user_id_str: String(user) });
  const long = { noteTweet: { createdAt: '2024-03-05T08:09:10Z', core: { text: 'Long start and its end' } } };
  const tweets = [
    tweet(1, 'To Bob', answers(90, 2)),
    tweet(2, 'More', answers(1, 1)),
    tweet(3, 'Still', answers(2, 1)),
    tweet(
      4,
      'See https://t.co/0 https://t.co/1',
      urls('https://x.com/ada/status/5?s=20', 'https://x.com/bob/status/55'),
    ),
    tweet(
      5,
      'Long start… https://t.co/0 https://t.co/1',
      urls('https://twitter.com/i/web/status/5', 'https://x.com/bob/status/90'),
    ),
  ];
  const files = twitterArchive(tweets, { 'data/note-tweet.js': twitterFile('note_tweet', [long]) });
  assert.deepEqual((await importFiles(t, site, files, { dryRun: true })).summary.importedAs, {
    unlisted: 3,
    public: 2,
  });
  const { notes } = await importFiles(t, site, files);
  const byId = (id) => notes.find(({ importKey }) => importKey === `twitter:${id}`);
  assert.deepEqual(
    [1, 2, 3, 4].map((id) => byId(id).state),
    ['unlisted', 'unlisted', 'unlisted', 'public'],
  );
  assert.deepEqual(byId(5).properties.content, ['Long start and its end\n\nhttps://x.com/bob/status/90']);
  assert.deepEqual(byId(4).properties.content, [
    `See ${site.context.urls.home}notes/${byId(5).slug} https://x.com/bob/status/55`,
  ]);
});

test('toots: the same, and a boost with no web address is counted', async (t) => {
  const boost = { type: 'Announce', to: [PUBLIC], object: 'tag:m.example,2017-03-31:objectId=1:objectType=Status' };
  const { summary } = await importFiles(t, await openSite(t), {
    'outbox.json': outbox([
      toot(1, 'To Bob', { inReplyTo: 'https://o.example/1' }),
      toot(2, 'More', { inReplyTo: `${ACTOR}/statuses/1` }),
      boost,
    ]),
  });
  assert.deepEqual([summary.importedAs, summary.skippedAs, summary.failed], [{ unlisted: 2 }, { noAddress: 1 }, 0]);
});
