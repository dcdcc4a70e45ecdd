import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { DAY_MS } from '../../../dist/base/quantities.js';
import { removeSource } from '../../../dist/core/following/store.js';
import { closeCache, useCache, writeCache } from '../../../dist/core/reader/cache/cache.js';
import { keepWithinLimits } from '../../../dist/core/reader/upkeep.js';
import { bring, listSource, postOf, timelineTexts } from '../../support/reader.js';
import { openSite } from '../../support/site.js';

async function withPosts(t, env) {
  const { context } = await openSite(t, env);
  const blog = await listSource(context, 'feed', 'https://ada.example/feed.xml');
  await bring(context, blog, ['Before']);
  const folder = context.config.readerDir;
  return { context, blog, folder, file: join(folder, 'reader.db') };
}

function addPicture(folder, name, size, daysOld) {
  const path = join(folder, 'pictures', name);
  mkdirSync(join(path, '..'), { recursive: true });
  writeFileSync(path, randomBytes(size));
  const changed = new Date(Date.now() - daysOld * DAY_MS);
  utimesSync(path, changed, changed);
  return path;
}

for (const [what, lost] of Object.entries({ folder: '', file: 'reader.db' })) {
  test(`two workers go on with one new cache when its ${what} is deleted under them`, async (t) => {
    const { context, blog, folder } = await withPosts(t);
    const { context: other } = await openSite(t, { DATA_DIR: context.config.DATA_DIR });
    assert.deepEqual(timelineTexts(other), ['Before']);
    rmSync(join(folder, lost), { recursive: true });
    await bring(context, blog, ['After']);
    await bring(other, blog, ['Later']);
    assert.deepEqual(timelineTexts(context), ['Later', 'After']);
  });
}

const HARMS = {
  'is no database': (bytes) => bytes.fill(7),
  'is damaged within': (bytes) => bytes.fill(7, 3 * 4096),
  'is empty': () => '',
  'was made by another release': (bytes) => bytes.fill(7, 60, 64),
};
for (const [what, harm] of Object.entries(HARMS)) {
  test(`a cache that ${what} is made anew`, async (t) => {
    const { context, blog, file } = await withPosts(t);
    const doHarm = () => {
      closeCache(context);
      writeFileSync(file, harm(readFileSync(file)));
    };
    doHarm();
    assert.deepEqual(timelineTexts(context), []);
    doHarm();
    await bring(context, blog, ['After']);
    assert.deepEqual(timelineTexts(context), ['After']);
  });
}

test('posts and pictures go when they have been kept for long enough, and with their source', async (t) => {
  const { context, blog, folder } = await withPosts(t, { READER_KEEP_DAYS: '7' });
  await writeCache(context, (cache) => cache.run('UPDATE entries SET stored_at = stored_at - ?', 8 * DAY_MS));
  await bring(context, blog, [postOf(blog, 'Old, but just fetched', { publishedAt: 1e12 })], { isFilledIn: true });
  const former = await listSource(context, 'feed', 'https://former.example/rss');
  await bring(context, former, ['Unfollowed']);
  await context.db.write(() => removeSource(context.db, former.id));
  const pictures = [addPicture(folder, 'ab/old', 10, 8), addPicture(folder, 'ab/new', 10, 6)];
  await keepWithinLimits(context);
  assert.deepEqual(timelineTexts(context), ['Old, but just fetched']);
  assert.deepEqual(pictures.map(existsSync), [false, true]);
  for (const table of ['entries', 'posts', 'post_search'])
    assert.equal(useCache(context, (cache) => cache.all(`SELECT rowid FROM ${table}`)).length, 1, table);
});

test('the folder shrinks to its limit, and keeps the newest posts and pictures', async (t) => {
  const { context, blog, folder } = await withPosts(t, { READER_MAX_MB: '5' });
  const words = () =>
    randomBytes(2000)
      .toString('hex')
      .replace(/.{100}/g, '$& ');
  for (let batch = 0; batch < 10; batch++) {
    const names = Array.from({ length: 100 }, (_, at) => `${batch}-${at}`);
    const posts = names.map((title) => postOf(blog, title, { title, html: words() }));
    await bring(context, blog, posts);
  }
  await bring(context, blog, ['Newest']);
  const pictures = Array.from({ length: 20 }, (_, days) => addPicture(folder, `${days}`, 200_000, days));
  await keepWithinLimits(context);
  const kept = timelineTexts(context, { limit: 2000 });
  closeCache(context);
  const sizes = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)).size);
  const megabytes = sizes.reduce((sum, size) => sum + size) / 2 ** 20;
  assert.ok(megabytes > 3 && megabytes <= 5, `${megabytes} MB`);
  assert.equal(kept[0], 'Newest');
  assert.ok(!kept.includes('Before'));
  assert.deepEqual([pictures[0], pictures.at(-1)].map(existsSync), [true, false]);
});
