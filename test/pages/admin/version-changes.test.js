import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { abridged, textChanges } from '../../../dist/pages/admin/notes/text-changes.js';
import { signIn } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

const marked = (passages) =>
  passages.map(({ kind, text }) => ({ same: text, removed: `[-${text}-]`, added: `[+${text}+]` })[kind]).join('');
const without = (passages, other) => passages.flatMap(({ kind, text }) => (kind === other ? [] : text)).join('');

function assertWhole(before, after) {
  const passages = textChanges(before, after);
  assert.ok(without(passages, 'added') === before && without(passages, 'removed') === after);
  return passages;
}

test('changes are whole words, or characters where a script has no spaces', () => {
  for (const [before, after, expected] of [
    ['The cat sat.', 'The cats sat!', 'The [-cat-][+cats+] sat[-.-][+!+]'],
    ['It was very cold today', 'It is quite warm today', 'It [-was very cold-][+is quite warm+] today'],
    [
      '今天天气很好，我们去公园。',
      '今天天气不好，我们去图书馆。',
      '今天天气[-很-][+不+]好，我们去[-公园-][+图书馆+]。',
    ],
    ['用Node写', '用Deno写', '用[-Node-][+Deno+]写'],
    ['मैं किताब पढ़ता', 'मैं किताबें पढ़ता', 'मैं [-किताब-][+किताबें+] पढ़ता'],
    ['👨‍👩‍👧🇩🇪👍🏻', '👨‍👩‍👦🇩🇰👍🏿', '[-👨‍👩‍👧🇩🇪👍🏻-][+👨‍👩‍👦🇩🇰👍🏿+]'],
    ['One\n\nThree', 'One\n\nTwo\n\nThree', 'One\n\n[+Two\n\n+]Three'],
    ['', 'New', '[+New+]'],
  ]) {
    assert.equal(marked(textChanges(before, after)), expected);
  }
});

test('the changes hold both texts whole', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'b', ' ', '\n', '天', '𠮷', '\u0301', '\u200d', '.'),
    size: 'medium',
  });
  fc.assert(fc.property(text, text, (before, after) => void assertWhole(before, after)));
});

test('one word is found in a megabyte, and texts with little in common count as replaced', () => {
  const lines = Array.from({ length: 20_000 }, (_, at) => `Line ${at} has a few more words than it needs.`);
  const before = lines.join('\n');
  const shown = marked(abridged(assertWhole(before, before.replace('Line 9000 has', 'Line 9000 had'))));
  assert.match(shown, /^… .{40,80}Line 9000 \[-has-\]\[\+had\+\] .{60,80} …$/s);
  for (const separator of ['\n', ' ']) {
    const passages = assertWhole(lines.join(separator), lines.toReversed().join(separator));
    assert.deepEqual(
      passages.map(({ kind }) => kind),
      ['removed', 'added'],
    );
  }
});

test('each version shows what it changed in the text and the other fields, as text', async (t) => {
  const site = await startSite(t);
  await site.publish({ content: 'Tea is <b>good</b>', name: 'Old title', category: 'a', location: 'geo:1,2' });
  const changed = {
    content: ['Tea is <i>good</b>'],
    name: ['New title'],
    visibility: ['private'],
    location: ['geo:1,3'],
  };
  await updateNote(site.context, 1, { properties: ({ properties }) => ({ ...properties, ...changed }) });
  const $ = load(await (await signIn(site)).text('/admin/notes/1/versions'));
  const rows = $('.changes dd')
    .toArray()
    .map((row) => [$(row).prev(), $('del', row), $('ins', row)].map((part) => part.text()));
  assert.deepEqual(rows, [
    ['Title', 'Old', 'New'],
    ['Text', 'b', 'i'],
    ['Visibility', 'public', 'private'],
    ['Also holds', '2', '3'],
  ]);
  assert.equal($('.changes :is(b, i)').length, 0);
});
