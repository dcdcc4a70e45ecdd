import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import fc from 'fast-check';
import { parse } from 'yaml';
import { InvalidInput } from '../../../dist/base/errors.js';
import { findCard, storeCard } from '../../../dist/core/cards/store.js';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { createNote, deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { restoreResponse } from '../../../dist/core/responses/exported.js';
import { approvedResponses } from '../../../dist/core/responses/store.js';
import { readSiteSettings } from '../../../dist/core/settings/store.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { exportToFolder } from '../../../dist/operations/transfer/export/folder.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { tempFolder } from '../../support/folders.js';
import { mediaFiles } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { openSite, startSite } from '../../support/site.js';
import { counts, importFiles, notesOf } from './archives.js';
import { PHOTO, SAMPLES } from './samples.js';

const AWKWARD = [
  ...[
    'true',
    'No',
    'null',
    '~',
    '1.10',
    '0x1F',
    '1e3',
    '2024-03-05',
    '12:30',
    '.inf',
    '<<',
    '=',
    '__proto__',
    'constructor',
  ],
  ...[
    '---',
    '...',
    '+++',
    '- a',
    'a: b',
    'a #b',
    '&a',
    '*a',
    '!!js',
    '|',
    '>',
    '"',
    "'",
    '\\',
    '{',
    '[',
    '%',
    'starpunk:',
  ],
  ...[
    ' ',
    '\t',
    '\n',
    '\n\n',
    '\r',
    '\r\n',
    '\0',
    '\x1b',
    '\x7f',
    '\x85',
    '\xa0',
    '\u2028',
    '\ufeff',
    '\ufffe',
    '\ud800',
  ],
  ...['tea', 'é', 'e\u0301', '茶', '🍵', '#tag', '<b>', 'CON', '../', '![](a.jpg)'],
];
const text = fc.oneof(
  { weight: 4, arbitrary: fc.array(fc.constantFrom(...AWKWARD), { maxLength: 5 }).map((parts) => parts.join('')) },
  { weight: 2, arbitrary: fc.string({ unit: 'binary' }) },
  { weight: 2, arbitrary: fc.string() },
  { weight: 1, arbitrary: fc.constantFrom('k', 'a b', '\n').map((part) => part.repeat(1100)) },
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.oneof(fc.boolean(), fc.constant(null), fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true })),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(text, tie('value'), { maxKeys: 3 }),
  ),
}));
const one = (arbitrary) => arbitrary.map((item) => [item]);
const known = fc.record(
  {
    content: fc.oneof(
      one(text),
      one(fc.record({ html: text, value: text }, { requiredKeys: ['html'] })),
      fc.array(text),
    ),
    name: one(text),
    category: fc.array(text, { maxLength: 3 }),
    published: one(
      fc.constantFrom('2024-03-05T08:09:10+05:30', '1969-01-01', '5 March 2024 8:09 pm', '2999-01-01T00:00:00Z'),
    ),
    visibility: one(fc.constantFrom('public', 'unlisted', 'private')),
    'post-status': one(fc.constantFrom('draft', 'published')),
  },
  { requiredKeys: ['content'] },
);
const plan = fc.record({
  known,
  others: fc.dictionary(text, fc.array(value, { maxLength: 3 }), { maxKeys: 3 }),
  type: fc.constantFrom('h-entry', 'h-event', 'h-x-odd'),
  slug: fc.option(text, { nil: undefined }),
  laterSlug: fc.option(text, { nil: undefined, freq: 2 }),
  isDeleted: fc.nat(4).map((number) => number === 0),
});

async function carryOut(context, { known: given, others, type, slug, laterSlug, isDeleted }) {
  // As JSON, the way that an app sends it.
  const properties = JSON.parse(JSON.stringify({ ...others, ...given }));
  try {
    const { id } = await createNote(context, { type, properties, slug });
    if (laterSlug) await updateNote(context, id, { properties: (note) => note.properties, slug: laterSlug });
    if (isDeleted) await deleteNote(context, id);
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
  }
}

function snapshot(site) {
  return notesOf(site).map(({ id, version: _version, importKey: _key, ...note }) => ({
    ...note,
    redirects: redirectsTo(site.context.db, id),
    mentions: approvedResponses(site.context.db, id),
  }));
}

function exported(t, site) {
  const folder = tempFolder(t);
  exportToFolder(site.context, folder);
  return folder;
}

test('any notes come back the same from an export, also under another BASE_URL', async (t) => {
  let total = 0;
  const property = fc.asyncProperty(fc.array(plan, { minLength: 40, maxLength: 60 }), async (plans) => {
    const [from, to] = [await openSite(t), await openSite(t, { BASE_URL: 'https://new.example/blog/' })];
    await Promise.all(plans.map((item) => carryOut(from.context, item)));
    const folder = exported(t, from);
    const before = snapshot(from);
    total += before.length;
    assert.deepEqual((await importPath(to.context, folder)).failures, []);
    assert.deepEqual(snapshot(to), before);
    for (const site of [from, to]) assert.equal((await importPath(site.context, folder)).imported, 0);
    const names = readdirSync(join(folder, 'notes'), { recursive: true });
    for (const name of names) assert.match(name, /^\d{4}([/\\][\da-z_-]{1,100}\.md)?$/);
  });
  await fc.assert(property, { seed: 8, numRuns: Number(process.env.ROUND_TRIPS ?? 6), endOnFailure: true });
  assert.ok(total > 200);
});

test('media, settings and approved mentions come back too', async (t) => {
  const from = await openSite(t);
  const { name } = await saveMedia(from.context, Readable.from([PHOTO]));
  const url = from.context.urls.media(name);
  const note = await from.publish({ content: 'Tea', photo: { value: url, alt: 'A cup' } });
  await updateSiteSettings(from.context.db, { name: 'Ada', timeZone: 'Asia/Tokyo', avatar: url });
  const target = from.context.urls.note(note.slug);
  const mention = {
    source: 'https://n.example/1',
    target,
    url: 'https://n.example/1',
    type: 'reply',
    'author-name': 'no',
    html: '<p>Hi</p>',
    received: '2024-03-05T08:09:10.005Z',
  };
  await from.context.db.write(() => restoreResponse(from.context.db, note.id, mention));
  const folder = exported(t, from);

  const to = await openSite(t, { BASE_URL: 'https://new.example/' });
  for (const media of [1, 0]) {
    assert.equal((await importPath(to.context, folder)).media, media);
    assert.deepEqual(snapshot(to), snapshot(from));
  }
  assert.equal(snapshot(to)[0].mentions.length, 1);
  const bytes = ({ context }) => readFileSync(join(context.config.mediaDir, name));
  assert.deepEqual([mediaFiles(to.context.config.DATA_DIR), bytes(to)], [[name], bytes(from)]);
  assert.deepEqual(readSiteSettings(to.context.db), {
    ...readSiteSettings(from.context.db),
    avatar: to.context.urls.media(name),
  });

  const settled = await openSite(t);
  await updateSiteSettings(settled.context.db, { name: 'Bob' });
  await settled.publish('Tea');
  const { notices, warnings } = await importPath(settled.context, folder);
  assert.match(notices.join(), /keeps its own settings/);
  assert.match(warnings[0].reason, /slug was taken.*"tea-2"/);
  assert.equal(readSiteSettings(settled.context.db).name, 'Bob');
});

test('so do pages, pins, PDFs, cards and responses from accounts, but no message and no wish for a copy', async (t) => {
  const from = await openSite(t);
  const { db, urls } = from.context;
  const { name } = await saveMedia(from.context, Readable.from([Buffer.from('%PDF-1.4\n%%EOF\n')]));
  await from.publish({ name: 'About', content: `[CV](${urls.media(name)})`, 'mp-channel': 'pages' });
  const note = await from.publish({ content: 'Tea', pinned: 'true' });
  const settings = { showsReactions: true, menu: [{ label: 'About', url: '/about' }] };
  await updateSiteSettings(db, settings);
  const [url, account] = ['https://n.example/1', 'https://n.example/bob'];
  const reply = { type: 'reply', source: url, target: url, url, html: 'Hi', received: '2024-03-05T08:09:10Z' };
  await db.write(() => {
    restoreResponse(db, note.id, {
      ...reply,
      via: 'activitypub',
      account,
      handle: '@bob',
      'remote-id': url,
      warning: 'Food',
    });
    storeCard(db, url, { state: 'shown', text: { title: 'A page', author: '', excerpt: '', isVideo: false } });
    db.run(
      "INSERT INTO private_messages VALUES (1, 'x', ?, ?, 'n.example', 0, '{\"html\":\"Whisper\"}')",
      note.id,
      account,
    );
  });
  const folder = exported(t, from);
  const files = readdirSync(folder, { recursive: true }).filter((path) => /\.(md|json)$/.test(path));
  assert.doesNotMatch(files.map((path) => readFileSync(join(folder, path), 'utf8')).join(), /Whisper/);
  const file = join(
    folder,
    files.find((path) => path.endsWith('tea.md')),
  );
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace('  properties:\n', '$&    mp-syndicate-to: [https://m.example/@ada]\n'),
  );

  const to = await openSite(t);
  const { media, failures } = await importPath(to.context, folder);
  assert.deepEqual([media, failures, snapshot(to)], [1, [], snapshot(from)]);
  assert.deepEqual(
    notesOf(to).map(({ postType, isPinned }) => [postType, isPinned]),
    [
      ['page', false],
      ['note', true],
    ],
  );
  assert.deepEqual(readSiteSettings(to.context.db), readSiteSettings(db));
  assert.equal(findCard(to.context.db, url).title, 'A page');
});

test('a guid that is no address breaks no feed', async (t) => {
  const site = await startSite(t);
  const note = '---\nstarpunk:\n  guid: my-<note>&1\n  properties: {}\n---\nTea\n';
  assert.equal((await importFiles(t, site, { 'a.md': note })).summary.imported, 1);
  for (const feed of ['/feed.xml', '/feed.atom', '/feed.json']) {
    const response = await site.request(feed);
    assert.deepEqual([response.status, /Tea/.test(await response.text())], [200, true], feed);
  }
});

test('a note is a readable file, which stays hidden in other generators and can be edited', async (t) => {
  const from = await openSite(t);
  await from.publish({
    name: 'Green tea',
    content: 'One\r\n\r\n*Two*',
    published: '2024-03-05T08:09:10Z',
    visibility: 'private',
  });
  const file = join(exported(t, from), 'notes/2024/2024-03-05-green-tea.md');
  const source = readFileSync(file, 'utf8');
  const [, head, body] = source.split(/^---\n/m);
  const { starpunk: _, ...plain } = parse(head);
  assert.deepEqual(plain, {
    title: 'Green tea',
    date: '2024-03-05T08:09:10.000Z',
    slug: 'green-tea',
    draft: true,
    published: false,
  });
  assert.equal(body, 'One\n\n*Two*\n');

  writeFileSync(file, `\ufeff${source.replace('One', 'Three').replaceAll('\n', '\r\n')}`);
  const to = await openSite(t);
  await importPath(to.context, file);
  assert.deepEqual([notesOf(to)[0].properties.content, notesOf(to)[0].state], [['Three\r\n\r\n*Two*'], 'private']);
});

test("after a move, the old platform's archive still adds nothing", async (t) => {
  const [from, to] = [await openSite(t), await openSite(t)];
  await importFiles(t, from, SAMPLES.twitter);
  await importPath(to.context, exported(t, from));
  assert.deepEqual(counts((await importFiles(t, to, SAMPLES.twitter)).summary), { imported: 0, skipped: 2, failed: 0 });
});

test('an export from a newer version is refused', async (t) => {
  await assert.rejects(importFiles(t, await openSite(t), { 'starpunk.json': '{"starpunk": 2}' }), /newer StarPunk/);
});

test('a new site that has only answered the welcome page takes the look, and keeps its answers', async (t) => {
  const from = await openSite(t);
  const look = { theme: 'gazette', author: 'Ada', menu: [{ label: 'About', url: '/about' }] };
  await updateSiteSettings(from.context.db, { name: 'On trial', timeZone: 'Asia/Tokyo', ...look });
  await from.publish('Tea');
  const folder = exported(t, from);

  for (const [chosen, taken] of [
    [{}, look],
    [{ theme: 'console' }, {}],
  ]) {
    const { context } = await openSite(t);
    await updateSiteSettings(context.db, { name: 'In public', timeZone: 'Europe/Paris', ...chosen });
    const before = readSiteSettings(context.db);
    await importPath(context, folder);
    assert.deepEqual(readSiteSettings(context.db), { ...before, ...taken });
  }
});
