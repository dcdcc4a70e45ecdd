import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { SITE } from '../../../dist/core/notes/links.js';
import { renderContent } from '../../../dist/core/notes/rendering/content.js';
import { previewNote } from '../../../dist/core/notes/writing/publishing.js';
import { openSite } from '../../support/site.js';

const typed = (source) => source.replaceAll('⏎', '\n');
const html = (source) => renderContent([typed(source)]).html.replaceAll('\n', '');
const links = (source) => [...html(source).matchAll(/href="([^"]*)"/g)].map((match) => match[1]).join(' ');

test('text that only looks like Markdown stays as it was typed', () => {
  const rows = [
    'Ages 3~5 and 8~10',
    '好呀~明天见~',
    '唔~~~~汪汪唔~~~~哇',
    '~~~ Good night ~~~',
    '[Update]: fixed',
    '[Update] soon⏎[Update]: fixed',
    'A note[1]⏎[1]: Ibid.',
    '[^1]: Nothing refers to this',
    'No such footnote[^1]',
    '2024. What a year.',
    '03. Mai',
    '42.',
    '2*3*4, 2**3**4, a*b*c and (a+b)*(c+d)*2',
    '苹果*3，梨*2，各*个',
    '还有*.asp或*.aspx',
    'Lehrer*innen und Schüler*innen',
    'f**k this sh**t',
    '^_^ yes ^_^ -_- no -_- ¯\\_(ツ)_/¯',
    '__init__.py, if __name__ == "__main__":',
    'f***ing sh**ty day, f**k this bulls***, п***ц, ну б**ть',
    'SELECT COUNT(*), MAX(*) and src/**/*.ts or test/**/*.js, handlers[i](event)',
    'Yay \\(^o^)/ (\\_/) _(:3」∠)_ sad (´・ω・`) but fine (´・ω・`)',
    String.raw`cd "C:\Program Files\" or C:\Photos\[old]\*.jpg and grep '\.js'`,
    '^foo$|^bar$',
    '$@:$^',
    'f***ing h*ll and sh*t, f*** this s***',
    '(*^_^*) (*´ω｀*) (*≧▽≦*) (^o^*) (*>_<*) （*＾▽＾*） *^_^* *_* and *_*',
    String.raw`C:\Users\me\.ssh D:\.cache C:\Program Files\.x\_y_\*.txt \\nas\share\ %TEMP%\_a ..\..\src`,
    String.raw`Match \d+\.\d+ or catch\s*\(\s*Error\s*\)`,
    ...'$5 and $10; $5-$10; 5$ or 10$; 5$-10$; $5 or 6$; US$5/A$7; $$ or $$$; $3/$month; 价格$5，优惠后3$'.split('; '),
    ...'$HOME/$USER; $PATH:$HOME; $a->$b; $(a)$(b); data$x+data$y; A$AP and Ke$ha; $AAPL $TSLA'.split('; '),
    '>50 people came',
    '[Dune](1965) [写真](昨日)',
    '<source unknown> <hr manager> <std::vector> this&nothing;',
    'Write <script>go()</script> in a page',
    '!birds@lemmy.example react@18.2.0 icon@2x.png git@host.example:a/b josé@a.example ssh://u@h.example',
    'http://でアクセス awww.no.way',
  ];
  for (const source of rows) {
    const $ = load(html(source).replaceAll('<br />', '⏎'));
    assert.deepEqual([$('body').text(), $('body *').length], [source, 1], source);
  }
});

test('what is meant as Markdown works', () => {
  const rows = [
    ['**注意：**明天下雨', '<p><strong>注意：</strong>明天下雨</p>'],
    ['「**引用**」と*「強調」*です', '<p>「<strong>引用</strong>」と<em>「強調」</em>です</p>'],
    ['**스크립트(script)**는 ~~删除。~~了', '<p><strong>스크립트(script)</strong>는 <del>删除。</del>了</p>'],
    ['共*3*个 un**believ**able *so 2*3=6*', '<p>共<em>3</em>个 un<strong>believ</strong>able <em>so 2*3=6</em></p>'],
    ['*so f*cking cold* (*p* < 1) (**!**)', '<p><em>so f*cking cold</em> (<em>p</em> &lt; 1) (<strong>!</strong>)</p>'],
    ['**at 7 CST**on **Monday**', '<p><strong>at 7 CST</strong>on <strong>Monday</strong></p>'],
    [String.raw`\\(\nabla\_x\\)`, String.raw`<p>\(\nabla_x\)</p>`],
    ['(`a`) (`^`, `^`) (*ω* = 2 rad)', '<p>(<code>a</code>) (<code>^</code>, <code>^</code>) (<em>ω</em> = 2 rad)</p>'],
    ['<details><summary>A</summary>⏎*b*⏎</details>', '<details><summary>A</summary><p><em>b</em></p></details>'],
    ['*Star Trek*s and **API key**s', '<p><em>Star Trek</em>s and <strong>API key</strong>s</p>'],
    [String.raw`C:\\a\\\_b \*c\* \$x\$`, String.raw`<p>C:\a\_b *c* $x$</p>`],
    ['3. Mai: An⏎7. Mai: Ab⏎8. Mai', '<ol start="3"><li>Mai: An</li><li value="7">Mai: Ab</li><li>Mai</li></ol>'],
    ['3. a⏎2. b⏎1. c', '<ol start="3"><li>a</li><li value="2">b</li><li value="1">c</li></ol>'],
    ['1. a⏎1. b', '<ol><li>a</li><li>b</li></ol>'],
    ['365. a', '<ol start="365" class="long-numbers"><li>a</li></ol>'],
    ['[a]⏎⏎[b]: /b⏎[c]: /c⏎[a]: /a⏎⏎[//]: # (hidden)', '<p><a href="/a">a</a></p><p>[b]: /b<br />[c]: /c</p>'],
    ['```SELECT a⏎FROM b⏎```', '<pre tabindex="0"><code>SELECT aFROM b</code></pre>'],
    ['```js run⏎a⏎```', '<pre tabindex="0"><code class="language-js">a</code></pre>'],
    ['## Tea {#pot}', '<h2 id="n-pot">Tea</h2>'],
  ];
  for (const [source, expected] of rows) assert.equal(html(source), expected, source);
  assert.match(html('|a|b|⏎|-|-|⏎|1|2|3|'), /<td>1<\/td><td>2\|3<\/td>/);
});

test('a bare address ends where the prose goes on', () => {
  const rows = [
    ['見て https://other.example/a。次へ', 'https://other.example/a'],
    ['看https://a.example/x很好', 'https://a.example/x'],
    ['https://a.example/にアクセス www.a.example에서', 'https://a.example/ http://www.a.example'],
    ['https://ja.example/wiki/東京', 'https://ja.example/wiki/東京'],
    ['https://ja.example/東京2020五輪 https://例え.jp/', 'https://ja.example/東京2020五輪 https://例え.jp/'],
    [
      '«https://a.example/чай», https://a.example/b، https://a.example/c🎉',
      'https://a.example/чай https://a.example/b https://a.example/c',
    ],
    ['(https://a.example/x_(y)). **https://a.example/b**', 'https://a.example/x_(y) https://a.example/b'],
    ["联系a@b.example谢谢, o'brien@a.example.", "mailto:a@b.example mailto:o'brien@a.example"],
    ['@ada@social.example, (@_b_c@x.y.example).', 'https://social.example/@ada https://x.y.example/@_b_c'],
    [
      '@mira@münchen.example @a@пример.рф, @b@日本語.jpです',
      'https://münchen.example/@mira https://пример.рф/@a https://日本語.jp/@b',
    ],
    ['#R&D #C++ #C# #C #话题#', '/tags/r%26d /tags/c%2B%2B /tags/c%23 /tags/c /tags/%E8%AF%9D%E9%A2%98'],
    ['\\@ada@social.example `@ada@social.example`', ''],
  ];
  for (const [source, expected] of rows) assert.equal(links(source), expected, source);
});

test('HTML shows its words and its embeds, in Markdown and by itself', () => {
  const video = '<a href="https://v.example/1">https://v.example/1</a>';
  const rows = [
    ['<iframe src="https://v.example/1">Loading…</iframe>', video],
    ['<div><iframe src="//v.example/1" /> after</div>', `<div>${video}  after</div>`],
    [
      '<div><object><param name="movie" value="https://v.example/1"><embed src="https://v.example/1">Film</object></div>',
      `<div>${video} Film</div>`,
    ],
    ['<div><embed src="https://v.example/1"></div>', `<div>${video}</div>`],
    [
      '<script src="https://gist.github.com/a/1.js"></script>',
      '<a href="https://gist.github.com/a/1">https://gist.github.com/a/1</a>',
    ],
    ['<p>A</p>⏎⏎<script>⏎a < 1⏎⏎b⏎</script>⏎⏎<style>a{}</style>⏎⏎<p>B</p>', '<p>A</p><p>B</p>'],
    ['<p><font color="#FF0000">Red</font></p>', '<p>Red</p>'],
    ['<section>a</section><center>b</center>', '<div>a</div><div>b</div>'],
    [
      '<meta charset="utf-8"><b style="font-weight:normal;" id="docs-internal-guid-1"><p><span style="font-weight:400">a</span><span style="font-weight:700;font-style:italic">b</span></p></b>',
      '<p><span>a</span><span><em><strong>b</strong></em></span></p>',
    ],
  ];
  for (const [source, expected] of rows) {
    for (const value of [typed(source), { html: typed(source) }]) {
      const content = renderContent([value]);
      assert.deepEqual([content.html.replaceAll('\n', ''), content.hashtags], [expected, []], source);
    }
  }
});

test('each block finds its own direction', () => {
  assert.equal(
    html('Good morning.⏎⏎- نان تازه!⏎- Bread⏎⏎> שלום'),
    '<p dir="auto">Good morning.</p><ul dir="rtl"><li>نان تازه!</li><li dir="ltr">Bread</li></ul><blockquote dir="rtl"><p dir="auto">שלום</p></blockquote>',
  );
});

test('a title made from the text keeps its numbers', async (t) => {
  const { context } = await openSite(t);
  const rows = [
    ['Ages 3~5 and 8~10', 'Ages 3~5 and 8~10'],
    ['3. Mai: Ankunft⏎7. Mai: Abreise⏎   - früh', '3. Mai: Ankunft 7. Mai: Abreise früh'],
    ['It costs 5[^1].⏎⏎[^1]: Ibid.', 'It costs 5.'],
    ['10<sup>3</sup> of H<sub>2</sub>O', '10³ of H₂O'],
    ['The meeting is ~~not~~ cancelled', 'The meeting is cancelled'],
    ['~~Selling my bike~~', '~~Selling my bike~~'],
    ['> Cats are dull⏎⏎Never.', '“Cats are dull” Never.'],
    ['<details><summary>Spoiler</summary>The gardener did it.</details>', 'Spoiler […]'],
    ['<details open><summary>News</summary>It rained.</details>', 'News It rained.'],
    ['<ol reversed><li>b</li><li>a</li></ol>', '2. b 1. a'],
    ['<details><summary>End</summary>⏎He dies.[^1]⏎</details>⏎⏎[^1]: Poisoned.', 'End […]'],
    ['So $x^*$ wins', 'So $x^*$ wins'],
  ];
  for (const [source, excerpt] of rows) {
    assert.equal((await previewNote(context, { properties: { content: [typed(source)] } })).excerpt, excerpt);
  }
});

test('a link that names a host leads there', async (t) => {
  const { context } = await openSite(t, { BASE_URL: 'https://ada.example' });
  const rows = [
    ['www.shop.example', 'https://www.shop.example/'],
    ['shop.example.org/a?b', 'https://shop.example.org/a?b'],
    ['laden.pl', 'https://laden.pl/'],
    ['münchen.de:8080/x', 'https://xn--mnchen-3ya.de:8080/x'],
    ['ada@example.org', 'mailto:ada@example.org'],
    ['docs.rs/serde', 'https://docs.rs/serde'],
    ...['about', 'notes.md', 'run.sh', 'cat.jpg', 'index.html', 'node.js/intro'].map((path) => [
      path,
      `${SITE}/${path}`,
    ]),
  ];
  for (const [written, stored] of rows) {
    const note = await previewNote(context, { properties: { content: [`[shop](${written})`] } });
    assert.equal(/href="(.*?)"/.exec(note.html)[1], stored);
  }
});

const WORDS = [
  "tea Rain naïve don't Straße x İzmir",
  'чай Утро здоров’я ёж',
  'قهوة صباح می‌روم ٣٤',
  'שלום בֹּקֶר צה"ל',
  'चाय नमस्ते தேநீர் বাংলা १२',
  '東京 好呀 お茶 ラーメン 안녕 ３',
].map((words) => words.split(' '));
const NUMBERS = ['1', '2', '3', '7', '10', '007', '365', '2024', '3.5', '1,000'];
const MARKS = [
  ...[
    ' ',
    ' ',
    ' ',
    ', ',
    '. ',
    '\n',
    '\n',
    '\n\n',
    '\n\n',
    ': ',
    '; ',
    '! ',
    '? ',
    '...',
    '…',
    ' - ',
    '-',
    '—',
    '\n- ',
  ],
  ...[
    '~',
    ' ~',
    '～',
    '*',
    ' * ',
    '_',
    '/',
    ' & ',
    '&',
    ';',
    '%',
    '$',
    '+',
    '=',
    ' < ',
    ' > ',
    '<',
    '>',
    ' | ',
    '^',
    '@',
    ' #',
    '\\',
  ],
  ...[
    '(',
    ')',
    ') ',
    ' (',
    '[',
    ']',
    ']: ',
    '\n[',
    '\n\n[',
    '[^',
    '"',
    "'",
    '«',
    '»',
    '。',
    '、',
    '，',
    '：',
    '（',
    '）',
    '「',
    '」',
    '،',
    '؟',
    '।',
  ],
];

/** What a reader sees, with the numbers that a browser puts before list items. */
function readText(markup) {
  const $ = load(markup);
  for (const list of $('ol')) {
    let number = Number(list.attribs.start ?? 1) - 1;
    for (const item of $(list).children()) {
      number = Number(item.attribs.value ?? number + 1);
      $(item).prepend(`${number}. `);
    }
  }
  $('br').replaceWith(' ');
  $('p, li, td, th').append(' ');
  return $('body').text();
}

test('every word and number that is typed outside markup is shown, in order', () => {
  const wordsIn = (text) => text.match(/\p{N}+|[\p{L}\p{M}]+/gu) ?? [];
  const marked = (word) => fc.constantFrom(word, word, word, word, ` **${word}** `, ` *${word}* `, ` \`${word}\` `);
  const note = fc.constantFrom(...WORDS, WORDS.flat()).chain((words) => {
    const word = fc.oneof(fc.constantFrom(...words).chain(marked), fc.constantFrom(...NUMBERS));
    return fc.array(fc.tuple(fc.constantFrom(...MARKS), word), { minLength: 1, maxLength: 25, size: 'max' });
  });
  const property = fc.property(note, (parts) => {
    const source = parts.flat().join('');
    // Markup by intent: a list that counts itself, and a definition that a link or footnote may use.
    const labels = [...source.matchAll(/\[([^[\]]+)\]/g)].map(([, label]) => label.trim().toLowerCase());
    fc.pre((source.match(/(?<!\d)1[.)]\s/g) ?? []).length < 2 && new Set(labels).size === labels.length);
    const shown = readText(renderContent([source]).html);
    // Stars around a part of a word go, so words may join. Two numbers never may.
    assert.equal(wordsIn(shown).join(''), wordsIn(source).join(''), source);
    assert.deepEqual(shown.match(/\p{N}+/gu), source.match(/\p{N}+/gu), source);
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 14), numRuns: Number(process.env.RUNS ?? 2000) });
});
