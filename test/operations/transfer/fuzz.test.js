import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { UserError } from '../../../dist/base/errors.js';
import { unescapeHtml } from '../../../dist/base/text.js';
import { renderContent } from '../../../dist/core/notes/rendering/content.js';
import { exportToFolder } from '../../../dist/operations/transfer/export/folder.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { jsonItems } from '../../../dist/operations/transfer/text/json.js';
import { plainToMarkdown } from '../../../dist/operations/transfer/text/plain.js';
import { splitItems } from '../../../dist/operations/transfer/text/xml-items.js';
import { tempFolder } from '../../support/folders.js';
import { openSite } from '../../support/site.js';
import { fileOf, folderOf, PACKERS } from './archives.js';
import { SAMPLES, wxr, wxrItem } from './samples.js';

const runs = (count) => ({ seed: 9, numRuns: count * Number(process.env.FUZZ_SCALE ?? 1) });
const joined = (parts, maxLength) =>
  fc.array(fc.constantFrom(...parts), { maxLength, size: 'max' }).map((list) => list.join(''));
const SPLINTERS = [
  ...'"\\{}[],:<>&%/#\n\0',
  ...[
    'null',
    '-1',
    '1e999',
    '[]',
    '{}',
    '""',
    '---\n',
    '+++\n',
    '<![CDATA[',
    ']]>',
    '<item>',
    '</item>',
    '&#0;',
    '\\ud800',
    '../',
  ],
  ...[
    'http://',
    'https://[',
    '{{<',
    '>}}',
    '{%',
    '%}',
    '__proto__',
    '\nurl: //[\n',
    '\naliases: [{}, "http://"]\n',
    '9999-99-99',
  ],
];

/** Cuts pieces out of a file and puts others in. */
const damage = fc.array(
  fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.oneof(fc.constantFrom(...SPLINTERS), fc.string({ unit: 'binary-ascii', maxLength: 3 })),
  ),
  { minLength: 1, maxLength: 4 },
);
function damaged(original, edits) {
  return edits.reduce((bytes, [position, length, insert]) => {
    const at = position % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, at), Buffer.from(insert), bytes.subarray(at + length)]);
  }, Buffer.from(original));
}

/** The only failures allowed are those that explain themselves. */
async function assertHandled({ context }, path) {
  const summary = await importPath(context, path, { dryRun: true }).catch((error) => {
    if (!(error instanceof UserError)) throw error;
  });
  assert.doesNotMatch(JSON.stringify(summary?.failures ?? []), /Unexpected error/);
}

async function fuzzFile(site, folder, name, arbitrary, change) {
  const original = readFileSync(join(folder, name));
  const property = fc.asyncProperty(arbitrary, (edits) => {
    writeFileSync(join(folder, name), change(original, edits));
    return assertHandled(site, folder);
  });
  await fc.assert(property, runs(60));
  writeFileSync(join(folder, name), original);
}

/** Puts other JSON in the place of one of the values. */
function reshaped(original, [position, value]) {
  const [, lead, json] = /^([^[{]*)(.*)/s.exec(original.toString());
  let count = 0;
  JSON.parse(json, () => count++);
  let left = position % count;
  return lead + JSON.stringify(JSON.parse(json, (_key, own) => (left-- === 0 ? value : own)));
}

for (const [format, files] of Object.entries(SAMPLES)) {
  test(`damaged ${format} files end in a summary or a clear refusal`, async (t) => {
    const [site, folder] = [await openSite(t), folderOf(t, files)];
    for (const name of Object.keys(files).filter((key) => typeof files[key] === 'string')) {
      await fuzzFile(site, folder, name, damage, damaged);
      const other = fc.oneof(fc.jsonValue({ maxDepth: 2 }), joined(SPLINTERS, 3));
      if (/\.js(on)?$/.test(name)) await fuzzFile(site, folder, name, fc.tuple(fc.nat(), other), reshaped);
    }
  });
}

test('a damaged export of our own', async (t) => {
  const [from, folder] = [await openSite(t), tempFolder(t)];
  await from.publish({ content: 'Tea', category: 'a', published: '2024-03-05T08:09:10Z' });
  exportToFolder(from.context, folder);
  const site = await openSite(t);
  for (const name of readdirSync(folder, { recursive: true }).filter((entry) => entry.includes('.'))) {
    await fuzzFile(site, folder, name, damage, damaged);
  }
});

for (const [packing, pack] of Object.entries(PACKERS)) {
  test(`a damaged ${packing}`, async (t) => {
    const [site, path] = [await openSite(t), fileOf(t, 'archive', '')];
    const original = await pack(
      { 'outbox.json': SAMPLES.mastodon['outbox.json'], 'b/c.md': 'Text' },
      { mtime: new Date(0) },
    );
    const flips = fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), { maxLength: 3 });
    const property = fc.asyncProperty(
      flips,
      fc.option(fc.nat(original.length), { nil: undefined, freq: 2 }),
      (changes, cut) => {
        const bytes = Buffer.from(original.subarray(0, cut));
        for (const [at, byte] of changes) bytes[at] = byte;
        writeFileSync(path, bytes);
        return assertHandled(site, path);
      },
    );
    await fc.assert(property, runs(80));
  });
}

async function* pieces(text, size) {
  for (let at = 0; at < text.length; at += size) yield text.slice(at, at + size);
}

test('JSON and XML are split into the same items wherever the chunks end', async () => {
  const items = fc.array(fc.oneof(fc.jsonValue({ maxDepth: 3 }), joined(SPLINTERS, 6)));
  const property = fc.asyncProperty(
    items,
    fc.array(joined(SPLINTERS, 6)),
    fc.integer({ min: 1, max: 40 }),
    async (list, bodies, size) => {
      const json = JSON.stringify({ other: { items: [1] }, text: '"items":[', items: list, after: [2] });
      const found = [];
      for await (const item of jsonItems(pieces(json, size), /^"items":$/)) found.push(item);
      assert.deepEqual(
        found,
        list.map((item) => JSON.stringify(item)),
      );

      const written = bodies.map((body, id) => wxrItem(id, 'A', body.replaceAll(']]>', ']]]]><![CDATA[>')));
      const split = [];
      for await (const { isItem, xml } of splitItems(pieces(wxr(written), size))) if (isItem) split.push(xml);
      assert.deepEqual(split, written);
    },
  );
  await fc.assert(property, runs(150));
});

test('plain text shows as itself, whatever Markdown would make of it', () => {
  const marks = [
    ...'*_`~[]()<>#+-=|!\\&:.1a \n$^/',
    '(*^_^*)',
    '$x$',
    '    ',
    '\n\n',
    '---',
    '1. ',
    '&amp;',
    '<b>',
    '</b>',
    '<!--',
    '#tag',
    'a@b.example',
    'é',
  ];
  const text = joined([...marks, 'https://a.example/', 'www.a.example', 'ftp://'], 12);
  const squeezed = (shown) => shown.replace(/\s+/g, '');
  const property = fc.property(text, fc.boolean(), text, (before, hasLink, after) => {
    const link = hasLink ? [{ text: '@a_', url: 'https://n.example/(a)' }] : [];
    const { html } = renderContent([plainToMarkdown([before, ...link, after])]);
    assert.doesNotMatch(html, /<(?!\/?(p|br|a)\b)/);
    assert.equal(
      squeezed(unescapeHtml(html.replace(/<[^>]*>/g, ''))),
      squeezed(before + (hasLink ? '@a_' : '') + after),
    );
  });
  fc.assert(property, runs(1500));
});
