import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { previewNote } from '../../../dist/core/notes/writing/publishing.js';
import { BLUESKY, facetsOf } from '../../../dist/protocols/syndication/bluesky/dialect.js';
import { draftFor, textOfDraft } from '../../../dist/protocols/syndication/drafts/draft.js';
import { sourceOf } from '../../../dist/protocols/syndication/drafts/source.js';
import { mastodonDialect } from '../../../dist/protocols/syndication/mastodon/dialect.js';
import { openSite } from '../../support/site.js';

const HOME = 'https://ada.blog/notes/n';
const MASTODON = mastodonDialect({});
const graphemes = (text) => [...new Intl.Segmenter().segment(text)].length;

async function drafting(t) {
  const { context } = await openSite(t, { BASE_URL: 'https://ada.blog' });
  return async (given) => {
    const entries = Object.entries(typeof given === 'string' ? { content: given } : given);
    const properties = Object.fromEntries(entries.map(([name, value]) => [name, [value].flat()]));
    const source = sourceOf(context, { ...(await previewNote(context, { properties })), properties, slug: 'n' });
    return { mastodon: draftFor(source, MASTODON), bluesky: draftFor(source, BLUESKY) };
  };
}

/** The note, its copy on Mastodon, and on Bluesky where that differs. */
const CASES = [
  ['Tea is *ready*, and **hot**.\nCome & get it <3', 'Tea is ready, and hot.\nCome & get it <3'],
  ['One\n\n> Two\n> lines\n\n- a\n  - b\n- c\n\n3. x\n4. y', 'One\n\n> Two\n> lines\n\n• a\n  • b\n• c\n\n3. x\n4. y'],
  ['Run:\n\n```js\nif (a) {\n  b();\n}\n```\n\nDone', 'Run:\n\nif (a) {\n  b();\n}\n\nDone'],
  ['Tea[^a] now\n\n[^a]: Green', 'Tea[1] now\n\n[1] Green'],
  ['I ~~hate~~ like 10<sup>2</sup>', 'I ~~hate~~ like 10²'],
  ['See [the docs](https://x.org/a).', 'See the docs (https://x.org/a).', 'See the docs.'],
  ['[Mine](/notes/tea)', 'Mine (https://ada.blog/notes/tea)', 'Mine'],
  ['https://www.x.org/a/very/long/path/to/it', 'https://www.x.org/a/very/long/path/to/it', 'x.org/a/very/long/pa…'],
  ['<https://x.org/wiki/Tea_(meal)>', 'https://x.org/wiki/Tea_%28meal%29', 'x.org/wiki/Tea_(meal)'],
  ['見て<https://x.org/a>。次', '見て https://x.org/a 。次', '見てx.org/a。次'],
  ['Hi @bob and @eve@far.org, bob@x', 'Hi @\u2060bob and @eve@far.org, bob@x', 'Hi @bob and @eve@far.org, bob@x'],
  [
    { content: 'A #slow-living day', category: ['Slow living', 'green tea', '2026', 'C++'] },
    'A #SlowLiving day\n\n#GreenTea',
    'A #slow-living day\n\n#GreenTea',
  ],
  [{ content: { html: '<p>An <b>app</b>\n wrote</p><p>this<br>too</p>' } }, 'An app wrote\n\nthis\ntoo'],
  [{ name: 'On tea', content: 'Long words.' }, `On tea\n\n${HOME}`, 'On tea'],
  [{ content: 'He dies.', 'content-warning': 'Spoiler' }, 'He dies.', 'CW: Spoiler\n\nada.blog/notes/n'],
  [
    'Who?\n\n<details><summary>Answer</summary>The butler</details>',
    `Who?\n\nAnswer […]\n\n${HOME}`,
    'Who?\n\nAnswer […]\n\nada.blog/notes/n',
  ],
  [{ content: 'Look', video: 'https://x.org/a.mp4' }, `Look\n\n${HOME}`, 'Look\n\nada.blog/notes/n'],
  [{ content: 'Agreed.', 'in-reply-to': 'https://x.org/p' }, 'Agreed.\n\nhttps://x.org/p', 'Agreed.\n\nx.org/p'],
  [{ name: 'A page', 'bookmark-of': 'https://x.org/p' }, 'A page\n\nhttps://x.org/p', 'A page\n\nx.org/p'],
  ['H<sub>2</sub>O, x<sup>A+B</sup>', 'H₂O, x^(A+B)'],
  ['<ol reversed type="I"><li>b</li><li>a</li></ol>', 'II. b\nI. a'],
  ['<table><caption>Teas</caption><tr><th>a<th>b<tr><td><td>2</table>', 'Teas\n\na | b\n| 2'],
  ['Write to [me](mailto:a@x.org) or a@x.org', 'Write to me (mailto:a@x.org) or a@x.org'],
  ['Mine: [![Cover](https://x.org/c.jpg)](https://x.org/book)', `Mine:\n\n${HOME}`, 'Mine:\n\nada.blog/notes/n'],
  ['#ジョン・レノン の歌', '#ジョンレノン の歌', '#ジョン・レノン の歌'],
  [
    { content: 'On #C++', category: ['C#', '.NET', 'Python 3.1', 'Node.js'] },
    'On #\u2060C++\n\n#NodeJs',
    'On #C++\n\n#NodeJs',
  ],
  [
    { content: 'Sorry!', rsvp: 'no', 'in-reply-to': 'https://x.org/p' },
    `Sorry!\n\nhttps://x.org/p\n\n${HOME}`,
    'Sorry!\n\nx.org/p\n\nada.blog/notes/n',
  ],
  [{ content: 'Fine', rating: '2' }, `Fine\n\n${HOME}`, 'Fine\n\nada.blog/notes/n'],
  [{ content: 'Fine', syndication: 'https://x.org/p' }, 'Fine'],
  ['a'.repeat(300), 'a'.repeat(300)],
  ['👩‍👩‍👧 '.repeat(100).trim(), '👩‍👩‍👧 '.repeat(100).trim()],
  [
    `${'word '.repeat(95)}https://x.org/${'p'.repeat(200)}`,
    `${'word '.repeat(95)}https://x.org/${'p'.repeat(200)}`,
    `${'word '.repeat(56).trim()}…\n\nada.blog/notes/n`,
  ],
  [
    'word '.repeat(200_000),
    `${'word '.repeat(95).trim()}…\n\n${HOME}`,
    `${'word '.repeat(56).trim()}…\n\nada.blog/notes/n`,
  ],
  ['x'.repeat(600), `${'x'.repeat(474)}…\n\n${HOME}`, `${'x'.repeat(281)}…\n\nada.blog/notes/n`],
  ['日本語'.repeat(200), `${'日本語'.repeat(158)}…\n\n${HOME}`, `${'日本語'.repeat(93)}…\n\nada.blog/notes/n`],
];

test('a copy reads as a post of its service', async (t) => {
  const drafts = await drafting(t);
  for (const [note, mastodon, bluesky = mastodon] of CASES) {
    assert.deepEqual(Object.values(await drafts(note)).map(textOfDraft), [mastodon, bluesky]);
  }
  const article = await drafts({ name: 'On tea', content: 'Long words.', lang: 'pt-BR' });
  assert.deepEqual(article.bluesky.card, { title: 'On tea', description: 'Long words.', url: HOME, photo: undefined });
  assert.equal(article.bluesky.language, 'pt-BR');
  const warned = await drafts({ name: 'On tea', content: 'He dies.', 'content-warning': 'Spoiler' });
  assert.equal(warned.mastodon.warning, 'Spoiler');
  assert.doesNotMatch(JSON.stringify(warned.bluesky), /dies/);
});

const WORDS =
  `tea Grüße naïve e\u0301te\u0301 чай τσάι שלום مرحبا क्षत्रिय தமிழ் น้ำชา お茶を飲む 喝茶。 차를 𝒯ea 🍵 👍🏽 🇯🇵🇩🇪 👨‍👩‍👧‍👦
  Z\u0324\u0354\u0367\u0311\u0313 @bob @eve@far.org #tea #чай #お茶 (so) "q" & <3 1.5`.split(/\s+/);
const word = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...WORDS) },
  { weight: 2, arbitrary: fc.string({ unit: 'grapheme', maxLength: 6 }).map((text) => text.replace(/[ -~]/g, 'x')) },
  { weight: 1, arbitrary: fc.nat(999).map((n) => `<https://x.org/${n}/${encodeURI('é茶').repeat(n % 9)}>`) },
  { weight: 1, arbitrary: fc.nat(999).map((n) => `[茶 ${n}🍵](https://y.org/${n})`) },
);
const text = fc
  .array(fc.tuple(word, fc.constantFrom(' ', ' ', ' ', '', '\n', '\n\n')), {
    minLength: 1,
    maxLength: 220,
    size: 'max',
  })
  .map((words) => `A ${words.flat().join('')}`);

test('text in any script fits both limits, and every byte range is its link', async (t) => {
  const drafts = await drafting(t);
  const seen = { cut: 0, whole: 0, links: 0 };
  const property = fc.asyncProperty(text, fc.constantFrom('', 'Tee ☕', 'ß'.repeat(600)), async (content, warning) => {
    const { bluesky } = await drafts(content);
    const [post, bytes] = [textOfDraft(bluesky), Buffer.from(textOfDraft(bluesky))];
    assert.ok(post.isWellFormed() && graphemes(post) <= 300 && bytes.length <= 3000, post);
    const links = [];
    for (const { index, features } of facetsOf(bluesky.pieces, new Map())) {
      const [{ uri, tag }] = features;
      const shown = new TextDecoder('utf8', { fatal: true }).decode(bytes.subarray(index.byteStart, index.byteEnd));
      const number = /^https:\/\/[xy]\.org\/(\d+)/.exec(uri)?.[1];
      if (tag) assert.equal(shown, `#${tag}`);
      else if (uri === HOME) assert.equal(shown, 'ada.blog/notes/n');
      else if (uri.startsWith('https://x.org')) assert.match(shown, new RegExp(`^x\\.org/${number}/[é茶]*…?$`));
      else if (number) assert.ok(shown && `茶 ${number}🍵`.startsWith(shown), shown);
      if (number) links.push(number);
    }
    const written = [...content.matchAll(/[xy]\.org\/(\d+)/g)].map(([, number]) => number);
    assert.deepEqual(links, bluesky.isCut ? written.slice(0, links.length) : written);
    assert.equal(post.endsWith('…\n\nada.blog/notes/n'), bluesky.isCut);
    seen[bluesky.isCut ? 'cut' : 'whole']++;
    seen.links += links.length;

    const { mastodon } = await drafts({ content, 'content-warning': warning });
    const counted = textOfDraft(mastodon)
      .replace(/(?<=^|[\s(])https:\/\/[^\s()]*[^\s().,"]/g, 'x'.repeat(23))
      .replace(/(?<=@\w+)@[\p{L}\p{M}\w.]*[\p{L}\p{M}\w]/gu, '');
    assert.ok(graphemes(mastodon.warning + counted) <= 500, counted);
  });
  await fc.assert(property, { seed: 19, numRuns: 150 });
  assert.ok(seen.cut > 30 && seen.whole > 30 && seen.links > 300, JSON.stringify(seen));
});
