import assert from 'node:assert/strict';
import { test } from 'node:test';
import { video } from '../../support/images.js';
import { openSite } from '../../support/site.js';
import { counts, importFiles } from './archives.js';
import { PHOTO, tweet, twitterArchive, twitterFile } from './samples.js';

const reply = (id, user = '1') => ({ in_reply_to_status_id_str: String(id), in_reply_to_user_id_str: user });

test('a tweet stays plain text, with its links undone', async (t) => {
  const entities = {
    urls: [
      { url: 'https://t.co/a', expanded_url: 'https://a.example/_x_?a=1&amp;b' },
      { url: 'https://t.co/ab', expanded_url: 'https://b.example/' },
    ],
    user_mentions: [{ screen_name: 'bo_b' }],
    hashtags: [{ text: 'tea_time' }],
  };
  const text = '*Not* &lt;b&gt;bold&lt;/b&gt; &amp;amp; @bo_b #tea_time\n1. https://t.co/a https://t.co/ab';
  const { notes } = await importFiles(
    t,
    await openSite(t),
    twitterArchive([tweet('18446744073709551617', text, { entities })]),
  );
  const [{ html, text: shown, tags, publishedAt, properties }] = notes;
  assert.match(
    shown,
    /^\*Not\* <b>bold<\/b> &amp; @bo_b #tea_time 1\. https:\/\/a\.example\/_x_\?a=1&amp;b https:\/\/b\.example\/ /,
  );
  assert.doesNotMatch(html, /<(em|b|ol)>|t\.co/);
  assert.match(html, /href="https:\/\/twitter.com\/bo_b"/);
  assert.deepEqual(tags, ['tea_time']);
  assert.equal(publishedAt, Date.UTC(2024, 2, 5, 8, 9, 10));
  assert.deepEqual(properties.syndication, ['https://twitter.com/ada/status/18446744073709551617']);
});

test('threads link up in any order and across parts; replies to others and retweets are unlisted', async (t) => {
  const site = await openSite(t);
  const files = twitterArchive(
    [tweet(3, 'Third', reply(2)), tweet(4, 'Aside', reply(99, '7')), tweet(5, 'RT @bob: Shared')],
    {
      // The form of 2019, with no wrapper.
      'data/tweets-part1.js': twitterFile('tweets', [tweet(2, 'Middle', reply(1)).tweet, tweet(1, 'Opening').tweet], 1),
    },
  );
  const { note } = await importFiles(t, site, files);
  assert.deepEqual(note('Third').properties['in-reply-to'], [site.context.urls.note(note('Middle').slug)]);
  assert.deepEqual(note('Middle').properties['in-reply-to'], [site.context.urls.note('opening')]);
  assert.deepEqual(
    ['Third', 'Aside', 'Shared'].map((text) => note(text).state),
    ['public', 'unlisted', 'unlisted'],
  );
  assert.match(note('Aside').properties['in-reply-to'][0], /twitter\.com\/.*\/status\/99$/);

  const later = await importFiles(t, site, twitterArchive([tweet(6, 'Years on', reply(3)), tweet(1, 'Opening')]));
  assert.deepEqual(counts(later.summary), { imported: 1, skipped: 1, failed: 0 });
  assert.deepEqual(later.note('Years on').properties['in-reply-to'], [site.context.urls.note('third')]);
});

test('tweets that answer each other or themselves still come in', async (t) => {
  const tweets = [tweet(1, 'One', reply(2)), tweet(2, 'Two', reply(1)), tweet(3, 'Three', reply(3))];
  assert.equal((await importFiles(t, await openSite(t), twitterArchive(tweets))).summary.imported, 3);
});

test('long posts are whole, and edits, Circle posts, deleted posts and messages are left out', async (t) => {
  const edited = { edit_info: { initial: { editTweetIds: ['2', '3'] } } };
  const long = (text) => ({ noteTweet: { createdAt: '2024-03-05T08:09:10.000Z', core: { text } } });
  const files = twitterArchive(
    [
      tweet(1, 'Tea &amp; rain, at… https://t.co/x'),
      tweet(2, 'Tpyo', edited),
      tweet(3, 'Typo', edited),
      tweet(4, 'Secret'),
    ],
    {
      'data/note-tweet.js': twitterFile('note_tweet', [long('Another in that second'), long('Tea & rain, at length')]),
      'data/twitter-circle-tweet.js': twitterFile('twitter_circle_tweet', [tweet(4, 'Secret'), tweet(5, 'Secret')]),
      'data/deleted-tweets.js': twitterFile('deleted_tweets', [tweet(6, 'Secret')]),
      'data/direct-messages.js': twitterFile('direct_messages', [
        { dmConversation: { messages: [{ messageCreate: { text: '"messageCreate"' } }, { messageCreate: {} }] } },
      ]),
    },
  );
  const { summary, notes } = await importFiles(t, await openSite(t), files);
  assert.deepEqual(notes.map(({ excerpt }) => excerpt).sort(), ['Tea & rain, at length', 'Typo']);
  assert.deepEqual(summary.skippedAs, { earlierVersion: 1, circle: 2, deleted: 1, directMessage: 2 });
  assert.match(summary.notices.join(), /--as-drafts/);
});

test("a protected account's tweets are private", async (t) => {
  const change = (protectedAt, action) => ({ protectedHistory: { protectedAt, action } });
  const history = twitterFile('protected_history', [
    change('2024-02-01', 'Protect'),
    change('2024-01-01', 'Unprotect'),
  ]);
  const files = twitterArchive([tweet(1, 'Mine'), tweet(2, 'Yours', reply(9, '7'))], {
    'data/protected-history.js': history,
  });
  assert.deepEqual((await importFiles(t, await openSite(t), files)).summary.importedAs, { private: 2 });
});

test('photos and videos come from the archive, and one that is missing stays a link', async (t) => {
  const item = (type, name, rest) => ({
    type,
    url: 'https://t.co/m',
    media_url_https: `https://pbs.twimg.com/media/${name}`,
    ...rest,
  });
  const media = [
    item('photo', 'A.jpg', { ext_alt_text: 'A cup' }),
    item('photo', 'Gone.jpg'),
    item('animated_gif', 'Thumb.jpg'),
  ];
  const files = twitterArchive([tweet(1, 'Look https://t.co/m', { extended_entities: { media } })], {
    'data/tweet_media/1-A.jpg': PHOTO,
    'data/tweet_media/1-Other.mp4': video(),
  });
  const { summary, notes } = await importFiles(t, await openSite(t), files);
  const { content, photo, video: videos } = notes[0].properties;
  assert.deepEqual(
    [content, photo[0].alt, photo[1], summary.media],
    [['Look'], 'A cup', 'https://pbs.twimg.com/media/Gone.jpg', 2],
  );
  assert.match(photo[0].value, /\/media\/\w{32}\.jpg$/);
  assert.match(videos[0], /\/media\/\w{32}\.mp4$/);
});

test('a bad tweet is reported with its file and reason, and nothing in the file is run', async (t) => {
  const files = twitterArchive([tweet(1, 'Good'), tweet(2, 'Bad', { created_at: '03/05/2024' }), null], {
    'data/tweets-part1.js': 'window.YTD.tweets.part1 = [globalThis.wasRun = true]',
  });
  const { summary } = await importFiles(t, await openSite(t), files);
  assert.deepEqual(counts(summary), { imported: 1, skipped: 0, failed: 3 });
  assert.ok(
    summary.failures.some(
      ({ file, post, reason }) => /data\/tweets\.js$/.test(file) && post === '2' && /03\/05/.test(reason),
    ),
  );
  assert.equal(globalThis.wasRun, undefined);
});

test('an archive from before 2018 has a file for each month', async (t) => {
  const month = (name, id, user) =>
    `Grailbird.data.tweets_${name} = \n ${JSON.stringify([{ id_str: id, text: `Post ${id}`, created_at: '2014-03-05 08:09:10 +0000', user }])}`;
  const { note } = await importFiles(t, await openSite(t), {
    'data/js/tweets/2014_03.js': month('2014_03', '1', { screen_name: 'ada', protected: false }),
    'data/js/tweets/2014_04.js': month('2014_04', '2', { screen_name: 'ada', protected: true }),
  });
  assert.deepEqual([note('Post 1').state, note('Post 2').state], ['public', 'private']);
});
