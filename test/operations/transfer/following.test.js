import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseOpml } from 'feedsmith';
import { listSources } from '../../../dist/core/following/store.js';
import { exportToFolder } from '../../../dist/operations/transfer/export/folder.js';
import { addList } from '../../../dist/operations/transfer/following/adding.js';
import { readList } from '../../../dist/operations/transfer/following/reading.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { tempFolder } from '../../support/folders.js';
import { runCommand } from '../../support/program.js';
import { bring, listSource } from '../../support/reader.js';
import { openSite } from '../../support/site.js';

const read = (text, name = 'list') => readList(name, [Buffer.from(text)]);
const opml = (body) =>
  `<?xml version="1.0"?>\n<opml version="1.0"><head><title/></head><body>\n${body}\n</body></opml>`;
const told = (lines, ...keys) => lines.map(({ source, place }) => (source ? keys.map((key) => source[key]) : place));

test('OPML is read as readers write it, and each outline that is of no use is named by its line', async () => {
  const lines = await read(
    opml(`<outline text="News"><outline title="Local">
      <outline TEXT="Fish &amp; chips&nbsp;&#233; & peas" XMLURL="https://a.example/?a=1&copy=2&amp;b#top"/>
      </outline><outline text="B" description="By <a href="https://b.example/">B</a>" xmlUrl="feed://b.example/rss"/>
      <outline text="C" xmlUrl=" c.example/rss "></outline></outline>
      <!-- <outline xmlUrl="https://commented.example/"/> --><outline text="An empty folder"/>
      <outline text="https://d.example/" type="rss" url="feed:http://d.example/" category="/Birds"/>
      <outline text="A letter" xmlUrl="newsletter:1:a@example.com"/>
      <outline text="No feed" htmlUrl="https://e.example/"/>`),
  );
  assert.deepEqual(told(lines, 'address', 'ownName', 'folder'), [
    ['https://a.example/?a=1&copy=2&b', 'Fish & chips é & peas', 'News/Local'],
    ['https://b.example/rss', 'B', 'News'],
    ['https://c.example/rss', 'C', 'News'],
    ['http://d.example/', '', 'Birds'],
    'line 9',
    'line 10',
  ]);
  const cut = await read('<opml><body><outline xmlUrl="https://a.example/"/>\n<outline xmlUrl="https://b.ex');
  assert.deepEqual(told(cut, 'address'), [['https://a.example/'], 'line 2']);
});

test('CSV is read with and without its heading, and after a spreadsheet has saved it', async () => {
  const wanted = [
    ['@ada@a.example', false],
    ['@bo@b.example', true],
  ];
  for (const file of [
    'Account address,Show boosts,Notify on new posts,Languages\nada@a.example,true,false,"en, de"\nbo@b.example,false,,',
    '@ada@A.example\r\n\r\nbo@b.example,false\r\n',
    'Ada,ada@a.example\nBo,bo@b.example,false',
    'My list\nShow boosts;Account address\nWAHR;"ada@a.example"\n;\nFALSCH; bo@b.example\n',
    Buffer.from('\uFEFFAccount address\tShow boosts\rada@a.example\tTRUE\rbo@b.example\tFALSE', 'utf16le'),
  ]) {
    assert.deepEqual(told(await read(file), 'handle', 'hidesBoosts'), wanted);
  }
  const flawed = await read('Account address\n"ada\nbo@b.example\nb.example\n');
  assert.deepEqual(told(flawed, 'handle'), ['line 2', ['@bo@b.example'], 'line 4']);
});

test('a file that is no list of whom to follow is refused', async () => {
  await assert.rejects(read('Account address,Hide notifications\nada@a.example,true'), /mute or block/);
  await assert.rejects(read('ada@a.example', 'blocked_accounts.csv'), /mute or block/);
  await assert.rejects(read('PK\x03\x04'), /Unpack it/);
  await assert.rejects(read('ada@a.example\n'.repeat(10_002)), /at most 10,000/);
  await assert.rejects(read(' '.repeat(6e6)), /at most 5 MB/);
  for (const text of ['', '<html><p>Hello', opml(''), 'https://a.example/@ada/1']) {
    await assert.rejects(read(text), /No feed or account/);
  }
});

test('a list adds only what is missing, however an address is written', async (t) => {
  const { context } = await openSite(t);
  const { db } = context;
  await listSource(context, 'feed', 'https://a.example/feed/', { isMuted: true });
  await listSource(context, 'account', 'https://b.example/users/1', { handle: '@Bo@b.example' });
  const feeds = ['http://www.a.example/feed', 'https://c.example/', 'https://C.example'];
  const lines = [
    ...(await read(opml(feeds.map((url) => `<outline xmlUrl="${url}"/>`).join('')))),
    ...(await read('bo@b.example')),
  ];
  const counts = async () => Object.values(await db.write(() => addList(db, lines))).map(({ length }) => length);
  assert.deepEqual(await counts(), [1, 2, 0]);
  assert.deepEqual(await counts(), [0, 3, 0]);
  assert.ok(listSources(db)[0].isMuted);
});

async function followingSite(t) {
  const { context } = await openSite(t);
  const details = { name: 'A', ownName: '"]]><b> & co', folder: 'A & <B>', page: 'https://a.example/', isMuted: true };
  const feed = await listSource(context, 'feed', 'https://a.example/?a=1&b=2', details);
  await listSource(context, 'account', 'https://b.example/users/1', { handle: '@bo@b.example', hidesBoosts: true });
  await listSource(context, 'account', 'https://b.example/users/2', { handle: '@-1+1@b.example' });
  return { context, feed };
}

test('an export holds the lists, and importing it brings them back and asks no account', async (t) => {
  const [{ context, feed }, { context: fresh }] = [await followingSite(t), await openSite(t)];
  const [folder, empty] = [tempFolder(t), tempFolder(t)];
  exportToFolder(fresh, empty);
  assert.deepEqual(readdirSync(empty), ['starpunk.json']);
  exportToFolder(context, folder);

  const [{ text, outlines }] = parseOpml(readFileSync(join(folder, 'following.opml'), 'utf8')).body.outlines;
  assert.deepEqual([text, outlines[0].text, outlines[0].xmlUrl], [feed.folder, feed.ownName, feed.address]);
  const csv = readFileSync(join(folder, 'following.csv'), 'utf8');
  assert.deepEqual(csv.split('\n').slice(1), ['bo@b.example,false,false,', `"'-1+1@b.example",true,false,`, '']);
  assert.deepEqual(told(await read(csv), 'handle').flat(), ['@bo@b.example', '@-1+1@b.example']);

  await assert.rejects(importPath(fresh, join(folder, 'following.opml'), {}), /starpunk follow FILE/);
  assert.match((await importPath(fresh, folder, { dryRun: true })).notices.join(), /Would follow 1 feed/);
  assert.deepEqual(listSources(fresh.db), []);
  assert.match((await importPath(fresh, folder, {})).notices.join(), /Listed 2 accounts/);
  await importPath(fresh, folder, {});
  const withoutIds = ({ db }) => listSources(db).map(({ id: _, ...source }) => source);
  const listed = withoutIds(context).map((each) => (each.kind === 'feed' ? each : { ...each, state: 'listed' }));
  assert.deepEqual(withoutIds(fresh), listed);
  assert.deepEqual(fresh.db.all('SELECT kind FROM jobs'), []);
});

test('a backup holds the list and none of the posts', async (t) => {
  const { context, feed } = await followingSite(t);
  await bring(context, feed, ['kingfisher']);
  const [file, DATA_DIR] = [join(tempFolder(t), 'site.tar.gz'), tempFolder(t)];
  assert.equal((await runCommand(['backup', file], { DATA_DIR: context.config.DATA_DIR })).code, 0);
  assert.equal((await runCommand(['restore', file], { DATA_DIR })).code, 0);
  const { context: restored } = await openSite(t, { DATA_DIR });
  assert.deepEqual(listSources(restored.db), listSources(context.db));
  assert.ok(existsSync(context.config.readerDir) && !existsSync(restored.config.readerDir));
  assert.ok(!readFileSync(restored.config.DATABASE_PATH).includes('kingfisher'));
});
