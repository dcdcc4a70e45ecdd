import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { mediaFiles } from '../../support/images.js';
import { openSite } from '../../support/site.js';
import { counts, fileOf, folderOf, importFiles, notesOf, PACKERS, tarOf, zipOf } from './archives.js';
import { PHOTO, page, SAMPLES } from './samples.js';

const mapFiles = (files, change) => Object.fromEntries(Object.entries(files).map(([name, data]) => change(name, data)));
const retyped = (change) => (files) =>
  mapFiles(files, (name, data) => [name, typeof data === 'string' ? change(data) : data]);

/** How people's tools save an export, each in one of the packings. */
const WAYS = [
  ['tar', (files) => mapFiles(files, (name, data) => [`./${name}`, data])],
  ['tar.gz', retyped((text) => `\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['zip', retyped((text) => iconv.encode(text, 'utf-16le', { addBOM: true }))],
  ['zip', retyped((text) => iconv.encode(text, 'utf-16be'))],
  ['tar', retyped((text) => iconv.encode(text, 'windows-1252'))],
  [
    'zip',
    (files) => ({
      ...mapFiles(files, (name, data) => [`My export/${name.replace(/\.\w+$/, (end) => end.toUpperCase())}`, data]),
      ...mapFiles(files, (name) => [`__MACOSX/My export/${name.replace(/[^/]+$/, '._$&')}`, '\0\x05\x16\x07']),
      'My export/.DS_Store': '\0',
    }),
  ],
];

for (const [format, files] of Object.entries(SAMPLES)) {
  test(`${format} is the same however it is packed and saved`, async (t) => {
    const facts = (site) =>
      notesOf(site).map(({ slug, state, properties, importKey }) => ({ slug, state, properties, importKey }));
    const clean = await openSite(t);
    const { summary } = await importFiles(t, clean, files);
    assert.deepEqual([summary.format, summary.imported, summary.media, summary.warned], [format, 2, 1, 0]);
    for (const [packing, save] of WAYS) {
      const path = fileOf(t, 'download', await PACKERS[packing](save(files)));
      const site = await openSite(t);
      // With one key, the same bytes get the same name.
      copyFileSync(...[clean, site].map(({ context }) => join(context.config.DATA_DIR, 'import.key')));
      assert.deepEqual(counts(await importPath(site.context, path)), counts(summary), String(save));
      assert.deepEqual(facts(site), facts(clean), String(save));
      const again = await importPath(clean.context, path);
      assert.deepEqual([again.imported, again.skipped, again.media], [0, 2, 0]);
    }
    assert.equal(mediaFiles(clean.context.config.DATA_DIR).length, 1);
  });
}

test('a single file is recognised by what it holds, gzipped too', async (t) => {
  const site = await openSite(t);
  for (const [format, name] of [
    ['twitter', 'data/tweets.js'],
    ['mastodon', 'outbox.json'],
    ['microblog', 'feed.json'],
    ['wordpress', 'blog.xml'],
  ]) {
    const summary = await importPath(site.context, fileOf(t, 'copy (1).txt', SAMPLES[format][name]));
    assert.deepEqual([summary.format, summary.imported], [format, 2]);
    assert.equal((await importPath(site.context, fileOf(t, 'copy.gz', gzipSync(SAMPLES[format][name])))).skipped, 2);
  }
});

test('a code page that cannot be told is asked for, never guessed', async (t) => {
  const site = await openSite(t);
  for (const [encoding, text] of [
    ['windows-1251', 'Зелёный чай'],
    ['shift_jis', 'お茶と雨の日'],
    ['windows-1250', 'Żółta herbata była'],
  ]) {
    const files = { 'tea.md': iconv.encode(page('date: 2024-03-05', text), encoding) };
    assert.match((await importFiles(t, site, files)).summary.failures[0].reason, /not UTF-8.*--encoding/);
    assert.equal((await importFiles(t, site, files, { encoding })).note(text).state, 'public');
  }
  const western = await importFiles(t, site, {
    'tea.md': iconv.encode(page('date: 2024-03-05', 'Thé à 3 €'), 'windows-1252'),
  });
  assert.match(western.summary.warnings[0].reason, /windows-1252/);
  await assert.rejects(importFiles(t, site, SAMPLES.markdown, { encoding: 'klingon' }), /"klingon" is not an encoding/);
});

test('nothing outside the archive is read or written', async (t) => {
  const outside = folderOf(t, {
    'secret.jpg': PHOTO,
    'secret.md': page('date: 2024-03-05', 'Top secret'),
    'blog/keep': '',
  });
  const body = `![](../secret.jpg) ![](${outside}/secret.jpg) ![](link.jpg) ![](%2e%2e/secret.jpg) ![](file://${outside}/secret.jpg)`;
  const post = page('date: 2024-03-05', body);
  const folder = join(folderOf(t, { 'secret.jpg': PHOTO, 'blog/post.md': post }), 'blog');
  symlinkSync(join(outside, 'secret.jpg'), join(folder, 'link.jpg'));
  symlinkSync(outside, join(folder, 'linked'));
  const tar = await tarOf({
    'post.md': post,
    'link.jpg': { type: 'symlink', linkname: join(outside, 'secret.jpg') },
    'hard.md': { type: 'link', linkname: join(outside, 'secret.md') },
    [`../../..${outside}/planted.md`]: page('date: 2024-03-05', 'Planted'),
  });
  const zip = await zipOf({ 'post.md': post, 'xx/planted.md': page('date: 2024-03-05', 'Planted') });
  const escaping = Buffer.from(zip.toString('latin1').replaceAll('xx/planted', '../planted'), 'latin1');
  for (const path of [folder, fileOf(t, 'a.tar', tar), fileOf(t, 'a.zip', escaping)]) {
    const summary = await importPath((await openSite(t)).context, path);
    assert.deepEqual([summary.imported, summary.media], [1, 0], path);
    assert.match(JSON.stringify(summary.warnings), /leads out of the archive/);
  }
  assert.deepEqual(readdirSync(outside).sort(), ['blog', 'secret.jpg', 'secret.md']);
});

test('what cannot be imported is refused with its cause', async (t) => {
  const site = await openSite(t);
  const zip = await zipOf(SAMPLES.mastodon);
  const locked = Buffer.from(zip);
  locked[locked.indexOf('PK\x01\x02') + 8] |= 1;
  const empty = folderOf(t, {});
  mkdirSync(join(empty, 'inside'));
  for (const [path, reason] of [
    [join(empty, 'none'), /no file or folder/],
    [empty, /is empty/],
    [fileOf(t, 'a.zip', zip.subarray(0, -30)), /damaged or incomplete/],
    [fileOf(t, 'a.tgz', (await PACKERS['tar.gz'](SAMPLES.mastodon)).subarray(0, 900)), /damaged or incomplete/],
    [fileOf(t, 'a.tar', (await tarOf(SAMPLES.mastodon)).subarray(0, 900)), /damaged or incomplete/],
    [fileOf(t, 'a.zip', locked), /password/],
    [fileOf(t, 'a.7z', Buffer.from('377abcaf271c0004', 'hex')), /packed with 7z/],
    [fileOf(t, 'a.zip', await zipOf({ 'inner.zip': zip })), /another archive/],
    [fileOf(t, 'sitemap.xml', '<urlset><url></url></urlset>'), /No posts were found/],
    [folderOf(t, { ...SAMPLES.twitter, ...SAMPLES.mastodon }), /both a Twitter.* and a Mastodon/],
  ]) {
    await assert.rejects(importPath(site.context, path), reason);
  }
  assert.deepEqual(notesOf(site), []);
});

test('a damaged file in a zip is noticed by its checksum', async (t) => {
  const zip = await zipOf(
    { 'a.md': page('date: 2024-03-05', 'Good'), 'b.md': page('date: 2024-03-05', 'Tea') },
    { compress: false },
  );
  zip.write('Sea', zip.indexOf('Tea'));
  const summary = await importPath((await openSite(t)).context, fileOf(t, 'a.zip', zip));
  assert.deepEqual([summary.imported, summary.failures[0].file], [1, 'b.md']);
});
