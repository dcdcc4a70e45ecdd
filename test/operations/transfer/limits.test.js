import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { MAX_FILE_BYTES as MAX_MEDIA_BYTES } from '../../../dist/core/media/limits.js';
import { Archive } from '../../../dist/operations/transfer/archive/archive.js';
import { Scratch } from '../../../dist/operations/transfer/archive/bytes.js';
import * as limits from '../../../dist/operations/transfer/limits.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { Stage } from '../../../dist/operations/transfer/pipeline/stage.js';
import { openSite } from '../../support/site.js';
import { counts, fileOf, folderOf, importFiles, zipOf } from './archives.js';
import { page, SAMPLES, tweet, twitterArchive, wxr, wxrItem } from './samples.js';

/** The files are sparse, so they take no room. */
function withSizes(t, files, sizes) {
  const folder = folderOf(t, { ...Object.fromEntries(Object.keys(sizes).map((name) => [name, ''])), ...files });
  for (const [name, size] of Object.entries(sizes)) truncateSync(join(folder, name), size);
  return folder;
}

test('an archive past a limit is refused whole', async (t) => {
  const { context } = await openSite(t);
  const crowded = await zipOf({ 'a.md': 'Text' });
  const many = Object.fromEntries(Array.from({ length: 13 }, (_, index) => [index, limits.MAX_ENTRY_BYTES]));
  for (const [path, reason] of [
    [withSizes(t, SAMPLES.twitter, { big: limits.MAX_ENTRY_BYTES + 1 }), /a file of more than 8 GB/],
    [withSizes(t, SAMPLES.twitter, many), /more than 100 GB/],
    [fileOf(t, 'a.zip', await zipOf({ [`${'a/'.repeat(limits.MAX_FOLDER_DEPTH)}a.md`]: 'Text' })), /more than 32 deep/],
    [fileOf(t, 'a.zip', claimingEntries(crowded, limits.MAX_ENTRIES + 1)), /more than 500000 entries/],
  ]) {
    await assert.rejects(importPath(context, path), reason);
  }
  const archive = new Archive();
  for (let count = 0; count < limits.MAX_ENTRIES; count++) archive.admit('a', 0, 'folder');
  assert.throws(() => archive.admit('a', 0, 'folder'), /entries/);
});

/** Adds the ZIP64 end records, with a count of entries that the zip does not have. */
function claimingEntries(zip, count) {
  const end = zip.length - 22;
  const records = Buffer.alloc(76);
  records.write('PK\x06\x06');
  records.writeBigUInt64LE(BigInt(count), 32);
  records.writeUInt32LE(zip.readUInt32LE(end + 16), 48);
  records.write('PK\x06\x07', 56);
  records.writeUInt32LE(end, 64);
  return Buffer.concat([zip.subarray(0, end), records, zip.subarray(end)]);
}

test('there is a limit to the number of posts', () => {
  const full = Object.defineProperty(new Stage(), 'size', { value: limits.MAX_POSTS });
  assert.throws(() => full.add({ origin: { key: 'a' } }, { file: 'a.md' }), /more than 1000000 posts/);
});

test('a file or post past a limit is reported, and the rest come in', async (t) => {
  const huge = 'a'.repeat(limits.MAX_POST_BYTES + 100_000);
  const deep = limits.MAX_NESTING + 1;
  const good = page('date: 2024-03-05', 'Good');
  const tweets = (text) =>
    twitterArchive([tweet(1, 'Good')], { 'data/tweets-part1.js': `window.YTD.tweets.part1 = [${text}]` });
  for (const [files, sizes, reason] of [
    [tweets(''), { 'data/tweets-part1.js': limits.MAX_DOCUMENT_BYTES + 1 }, /limit of 2 GB/],
    [tweets(`"${huge}"`), {}, /limit of 16 MB/],
    [tweets('['.repeat(deep) + ']'.repeat(deep)), {}, /more than 64 levels/],
    [twitterArchive([tweet(1, 'Good'), tweet(2, 'a '.repeat(600_000))]), {}, /limit of 1 MB/],
    [{ 'a.xml': wxr([wxrItem(1, 'Good', ''), wxrItem(2, 'Huge', huge)]) }, {}, /limit of 16 MB/],
    [{ 'a.xml': wxr([wxrItem(1, 'Good', ''), wxrItem(2, '<a>'.repeat(deep), '')]) }, {}, /more than 64 levels/],
    [{ 'a.md': good }, { 'b.md': limits.MAX_POST_BYTES + 1 }, /limit of 16 MB/],
    [{ 'a.md': good, 'b.md': page(`a: ${'b'.repeat(limits.MAX_FRONT_MATTER_BYTES)}`, 'Text') }, {}, /limit of 256 KB/],
    [{ 'a.md': good, 'b.md': page(`a: ${'['.repeat(deep)}${']'.repeat(deep)}`, 'Text') }, {}, /more than 64 levels/],
  ]) {
    const summary = await importPath((await openSite(t)).context, withSizes(t, files, sizes), { dryRun: true });
    assert.deepEqual(counts(summary), { imported: 1, skipped: 0, failed: 1 }, String(reason));
    assert.match(summary.failures[0].reason, reason);
  }
});

test('a media file that is too large stays a link', async (t) => {
  const path = withSizes(t, SAMPLES.twitter, { 'data/tweets_media/1-Cup.jpg': MAX_MEDIA_BYTES + 1 });
  const summary = await importPath((await openSite(t)).context, path);
  assert.deepEqual([summary.imported, summary.media], [2, 0]);
  assert.match(summary.warnings[0].reason, /stays a link.*100 MB/);
});

test('all failures are counted, but only so many are listed', async (t) => {
  const { summary } = await importFiles(t, await openSite(t), twitterArchive(Array(limits.MAX_LISTED + 5).fill({})));
  assert.deepEqual([summary.failed, summary.failures.length], [limits.MAX_LISTED + 5, limits.MAX_LISTED]);
});

test('a lone .gz that unpacks past the limit is refused', async (t) => {
  const { context } = await openSite(t);
  // Each piece counts as a gigabyte, so that none has to be written.
  t.mock.method(Scratch.prototype, 'append', function () {
    this.size += limits.MAX_DOCUMENT_BYTES / 2;
  });
  const path = fileOf(t, 'posts.xml.gz', gzipSync('a'.repeat(1_000_000)));
  await assert.rejects(importPath(context, path), /posts\.xml\.gz unpacks to more than 2 GB/);
});
