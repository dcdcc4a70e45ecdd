import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { chooseSlug, cleanSlug, GIVEN_LENGTH, generateSlug } from '../../../dist/core/notes/writing/slug.js';

const RANDOM = /^note-[a-z\d]{8}$/;

test('slugs from text', () => {
  const rows = [
    ['Hello World', 'hello-world'],
    ['Hello 👋 World', 'hello-world'],
    ['Ĥëłłö Ŵöŕłđ', 'hello-world'],
    ['Hello\u200BWorld', 'helloworld'],
    ['Hello\nWorld\tagain', 'hello-world-again'],
    ['---Hello---', 'hello'],
    ['123', '123'],
    ['Straße', 'strasse'],
    ["don't", 'dont'],
    ['don’t', 'dont'],
    ['Привет мир', 'privet-mir'],
    ['Пять дней', 'pyat-dney'],
    ['Καλημέρα κόσμε', 'kalimera-kosme'],
    ['Tiếng Việt'.normalize('NFD'), 'tieng-viet'],
    ['東京 in May', 'in-may'],
    ['a'.repeat(100), 'a'.repeat(50)],
    ['word '.repeat(20), 'word-'.repeat(10).slice(0, -1)],
    [`${'a'.repeat(45)} bcde fgh`, `${'a'.repeat(45)}-bcde`],
  ];
  for (const [text, slug] of rows) assert.equal(generateSlug(text), slug, text);
  for (const text of ['مرحبا بالعالم', '中文字符', '!@#$%', '']) assert.match(generateSlug(text), RANDOM, text);
});

test("an author's slug keeps its script", () => {
  const rows = [
    ['朝の散歩', '朝の散歩'],
    ['café'.normalize('NFD'), 'café'],
    ['नमस्ते', 'नमस्ते'],
    ['My Day/2?', 'my-day-2'],
    ['../../etc', 'etc'],
    ['a\r\nSet-Cookie: b', 'a-set-cookie-b'],
    ['x'.repeat(GIVEN_LENGTH + 1), 'x'.repeat(GIVEN_LENGTH)],
    ['..', ''],
  ];
  for (const [given, slug] of rows) assert.equal(cleanSlug(given), slug, given);
});

test('a taken slug is numbered within its length', () => {
  const taken = new Set();
  for (let count = 0; count < 30; count++) taken.add(chooseSlug(undefined, 'a'.repeat(100), (slug) => taken.has(slug)));
  assert.equal(taken.size, 30);
  assert.equal([...taken][1], `${'a'.repeat(48)}-2`);
  for (const slug of taken) assert.ok(slug.length <= 50, slug);
});

test('any text gives one clean path segment, and cleaning it again changes nothing', () => {
  const text = fc.oneof(fc.string({ unit: 'binary', maxLength: 300 }), fc.string({ unit: 'grapheme' }), fc.string());
  const property = fc.property(text, (input) => {
    assert.match(generateSlug(input), /^(?=.{1,50}$)[a-z\d]+(-[a-z\d]+)*$/);
    const slug = chooseSlug(input, '', () => false);
    assert.doesNotMatch(slug, /[\s/\\?#%.<>"]|^$/);
    assert.equal(decodeURIComponent(encodeURIComponent(slug)), slug);
    assert.equal(cleanSlug(slug), slug);
  });
  fc.assert(property, { seed: 2, numRuns: 3000 });
});

test('a percent-encoded slug is read as the address that it came from', () => {
  assert.deepEqual(['caf%C3%A9%20noir', '100% sure', '50%de'].map(cleanSlug), ['café-noir', '100-sure', '50-de']);
});
