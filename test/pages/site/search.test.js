import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { MAX_QUERY_LENGTH, MAX_RANKED } from '../../../dist/core/notes/listing/search.js';
import { startSite } from '../../support/site.js';

test('search', async (t) => {
  const site = await startSite(t);
  const search = async (query, page = 1) => load(await site.text(`/search?${new URLSearchParams({ q: query, page })}`));
  const marks = async (query) =>
    (await search(query))('mark')
      .toArray()
      .map((mark) => mark.children[0].data);
  const texts = [
    'Crème BRÛLÉE in Łódź',
    'Die Straße',
    'Two bicycles on the Do\u00ADnau',
    'Read [this essay](https://www.longreads.example/g%C3%A4rten)',
    '今日は東京でラーメンを食べた',
    '京の東',
    '한국어를 배워요',
    'Ёлка и ЧАЙ',
    'مَرْحَبًا بكم',
  ];
  for (const text of [
    ...texts,
    "cats AND dogs, don't NEAR",
    '`<script>` tag 🎉',
    `${'filler '.repeat(200)}needle ${'more '.repeat(99)}`,
  ])
    await site.publish(text);

  await t.test('finds and marks words, blind to case and accents, in any script', async () => {
    const rows = [
      ['creme brulee', ['Crème', 'BRÛLÉE']],
      ['bicycle', ['bicycles']],
      ['tw b', ['Two', 'bicycles']],
      ['cycles', []],
      ['donau', ['Do\u00ADnau']],
      ['bi\u00ADcycles', ['bicycles']],
      ['ёл', ['Ёлка']],
      ['longreads.example', ['longreads.example']],
      ['longreads.exam', ['longreads.example']],
      ['https://longreads.example/gärten', ['longreads.example/gärten']],
      ['LODZ', ['Łódź']],
      ['strasse', ['Straße']],
      ['東京', ['東京']],
      ['ラーメン', ['ラーメン']],
      ['한국어', ['한국어']],
      ['елка чай', ['Ёлка', 'ЧАЙ']],
      ['مرحبا', ['مَرْحَبًا']],
      ['"cats" AND dogs*', ['cats', 'AND', 'dogs']],
      ['don’t', ["don't"]],
      ['<script>', ['script']],
      ['🎉', ['🎉']],
      ['needle', ['needle']],
      ['cats OR needle', []],
      ['title:cats', []],
      [`needle${' '.repeat(MAX_QUERY_LENGTH)}absent`, ['needle']],
    ];
    for (const [query, found] of rows) assert.deepEqual(await marks(query), found, query);
    assert.equal((await search('"><script>'))('script').length, 0);
  });

  await t.test('ranks a title above a passing mention', async () => {
    await site.publish({ name: 'Oolong', content: 'A kind of tea' });
    await site.publish('A long day, with many things in it, among them some oolong');
    assert.equal((await search('oolong'))('.entry').first().find('h2').text(), 'Oolong');
  });

  await t.test('ranks a whole word above the start of one, and finds what a note responds to', async () => {
    await site.publish('A long note, in which there is, among many other things, one pan');
    await site.publish({ name: 'Pancakes', content: 'Pancakes, pancakes' });
    await site.publish({
      'like-of': { type: ['h-cite'], properties: { name: ['Soup'], url: ['https://cook.example/1'] } },
    });
    assert.deepEqual((await marks('pan')).slice(0, 2), ['pan', 'Pancakes']);
    assert.deepEqual(await marks('cook.example'), ['cook.example']);
  });

  await t.test('no query is an error', async () => {
    const syntax = fc.constantFrom(
      '"',
      '*',
      '(',
      ')',
      ' AND ',
      ' NOT ',
      'NEAR',
      '-',
      '^',
      ':',
      '{',
      "'",
      '\u0000',
      '＂',
      '\u0301',
      'cats',
    );
    const query = fc.oneof(fc.string({ unit: syntax }), fc.string({ unit: 'binary' }), fc.string({ unit: 'grapheme' }));
    const property = fc.asyncProperty(
      query,
      async (q) => (await site.request(`/search?${new URLSearchParams({ q })}`)).status === 200,
    );
    await fc.assert(property, { seed: 6, numRuns: 300 });
  });

  await t.test('a very common word is paged through its latest matches', async () => {
    await Promise.all(Array.from({ length: MAX_RANKED + 1 }, (_, index) => site.publish(`common ${index}`)));
    assert.match((await search('common'))('.tally').text(), new RegExp(`latest ${MAX_RANKED.toLocaleString('en')}`));
    const last = await search('common', MAX_RANKED / 20);
    assert.deepEqual([last('.entry').length, last('a[rel=next]').length], [20, 0]);
  });
});

test('a search finds what was meant', async (t) => {
  const site = await startSite(t);
  const notes = {
    cats: 'Cats cast a net in a network, with vitamin C, a+b and so...net at example.net',
    plus: 'Modern C/C++.',
    year: '(C++17) is here',
    wide: 'Ｃ＋＋入門',
    sharp: 'Why C#? Or F♯',
    dot: 'On .NET 8',
    asp: 'ASP.NET Core, Node.js and .gitignore',
    tagged: { content: 'Filed', category: 'Notepad++' },
    linked: '[Docs](https://docs.example/g++#1)',
    persian: 'کتاب علی ۱۴۰۳',
    arabic: 'مدرسة كبيرة على ٢٥',
    thai: 'ปี๒๕๖๗',
    hindi: 'सन १९४७',
    ukrainian: 'пʼять',
    malayalam: 'അവന്\u200D',
  };
  for (const [slug, source] of Object.entries(notes)) await site.publish(source, { slug });
  const rows = [
    ['C++', 'plus wide year', 'C++ C++ Ｃ＋＋'],
    ['c++17', 'year', '17 C++'],
    ['"C++", modern', 'plus', 'C++ Modern'],
    ['C/C++', 'plus', 'C/C++'],
    ['C++入門', 'wide', '入門 Ｃ＋＋'],
    ['C#', 'sharp', 'C#'],
    ['f#', 'sharp', 'F♯'],
    ['.net', 'asp dot', '.NET .NET'],
    ['asp.net', 'asp', 'ASP.NET'],
    ['example.net', 'cats', 'example.net'],
    ['.js .giti', 'asp', '.gitignore .js'],
    ['notepad++', 'tagged', ''],
    ['notepad', 'tagged', ''],
    ['#cats', 'cats', 'Cats'],
    ['a+b', 'cats', 'a+b'],
    ['G++', '', ''],
    ['docs.example/g++#1', 'linked', 'docs.example/g++#1'],
    ['كتاب', 'persian', 'کتاب'],
    ['کبیره', 'arabic', 'كبيرة'],
    ['علي', 'arabic persian', 'على علی'],
    ['1403 ١٤٠٣', 'persian', '۱۴۰۳'],
    ['۲۵ 25', 'arabic thai', '٢٥ ๒๕๖๗'],
    ['2567', 'thai', '๒๕๖๗'],
    ['1947', 'hindi', '१९४७'],
    ["п'ять", 'ukrainian', 'пʼять'],
    ['അവൻ', 'malayalam', 'അവന്\u200D'],
  ];
  for (const [q, ...expected] of rows) {
    const $ = load(await site.text(`/search?${new URLSearchParams({ q })}`));
    const slugs = Object.keys(notes).filter((slug) => $(`article a[href$="/notes/${slug}"]`).length > 0);
    const marks = $('mark')
      .toArray()
      .map((mark) => $(mark).text());
    assert.deepEqual([slugs.sort().join(' '), marks.sort().join(' ')], expected, q);
  }
});

test('only the first 12 words of a search count', async (t) => {
  const site = await startSite(t);
  const words = Array.from({ length: 12 }, (_, n) => `word${n}`);
  await site.publish(words.join(' '));
  const found = async (query) => load(await site.text(`/search?q=${query.join('+')}`))('article').length;
  assert.equal(await found([...words.slice(0, 11), 'absent']), 0);
  assert.equal(await found([...words, 'absent']), 1);
});
