import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { renderContentSafely } from '../../../dist/core/notes/rendering/content.js';
import { feedItems } from '../../support/feeds.js';
import { startSite } from '../../support/site.js';

const render = async (value) => load((await renderContentSafely([value])).html);
const { raw } = String;

/** Each formula's source, with `$$` around one that stands as a block. */
async function formulasIn(value) {
  const $ = await render(value);
  return [...$('math')].map((math) => {
    const tex = $(math).find('annotation').text();
    return math.attribs.display === 'block' ? `$$${tex}$$` : tex;
  });
}

test('TeX between dollars becomes MathML, untouched by Markdown', async () => {
  const rows = [
    ['$x^*$ and $y^*$', ['x^*', 'y^*']],
    ['*so $a*b$ is* the $n$th of $5$, at $10', ['a*b', 'n', '5']],
    [raw`$\{a_1, b_2\}$, $ \alpha $ and $a<b$`, [raw`\{a_1, b_2\}`, raw`\alpha`, 'a<b']],
    ['设$x$为$2y$。', ['x', '2y']],
    ['$5 at https://a.example/^b, or 6$', []],
    ['Kramdown writes $$x$$ so', ['x']],
    ['Then\n$$\na\n- b\n=\nc\n$$\nfollows', ['$$a\n- b\n=\nc$$']],
    ['- $$e^x$$\n\n> $$y$$', ['$$e^x$$', '$$y$$']],
    ['`$x$`, <code>$x$</code> and \\$x$\n\n    $x$', []],
    [raw`CO$_2$, 3$\times$3, $\sim$5 km and $50%$`, ['_2', raw`\times`, raw`\sim`, raw`50\%`]],
    [raw`$1 \text{ if $x>0$}$`, [raw`1 \text{ if $x>0$}`]],
    [raw`$\newcommand{\F}{\mathbb{F}}$ $\F_2$`, [raw`\newcommand{\F}{\mathbb{F}}`, raw`\F_2`]],
    ['$$\na % once c\n+ d\n$$', ['$$a \n+ d$$']],
    ['So\n\\begin{align*}\na \\\\ b\n\\end{align*}', ['$$\\begin{align*}\na \\\\ b\n\\end{align*}$$']],
    [{ html: '<math><mfrac><mn>1</mn><msup><mn>10</mn><mn>6</mn></msup></mfrac></math>' }, [raw`\frac{1}{{10}^{6}}`]],
    [{ html: '<p>$x$</p>' }, []],
    [
      {
        html: '<math><semantics><mi>x</mi><annotation encoding="application/x-tex">x^2</annotation></semantics></math>',
      },
      ['x^2'],
    ],
    [{ html: '<script type="math/tex; mode=display">a<b</script>' }, ['$$a<b$$']],
  ];
  for (const [value, expected] of rows) assert.deepEqual(await formulasIn(value), expected, JSON.stringify(value));
  assert.equal((await render('$10^6$'))('msup').html(), '<mn>10</mn><mn>6</mn>');
});

test('TeX that cannot be read stays as typed', async () => {
  const sources = [
    raw`$\nothing{a_*} b_*$`,
    raw`$$\frac{1}$$`,
    raw`$\def\a{\a\a}\a$`,
    raw`$\href{https://a.example}{x}$`,
  ];
  for (const source of sources) {
    const $ = await render(source);
    assert.deepEqual([$('body').text(), $('body *').length], [source, 1]);
  }
});

test('a formula holds no markup of its own, and no inline style', async () => {
  const $ = await render(raw`$\text{<img src=x>} {\color{red}x} \begin{array}{c|c}a&b\end{array}$`);
  assert.deepEqual([$('img, [style]').length, $('[mathcolor]').text(), $('.with-border-right').text()], [0, 'x', 'a']);
});

test('equations are numbered within their note, and references find them', async () => {
  const equation = (label) => raw`$$\begin{equation}x\label{${label}}\end{equation}$$`;
  const $ = await render(`${raw`See $\eqref{b}$`}\n\n${equation('a')}\n\n${equation('b')}`);
  assert.deepEqual(
    [...$('mtext')].map((text) => $(text).text()),
    ['(2)', '(1)', '(2)'],
  );
});

test('only a page with a formula loads its styles, and a feed has the source', async (t) => {
  const site = await startSite(t);
  const [plain, note] = [await site.publish('Tea'), await site.publish('It is $10^6$')];
  assert.doesNotMatch(await site.text(`/notes/${plain.slug}`), /formulas\.css/);
  const styles = /\/static\/formulas\.css[^"]*/.exec(await site.text(`/notes/${note.slug}`))[0];
  const css = await site.text(styles);
  assert.ok(css.includes('.tml-overline') && !css.includes('@font-face'));
  assert.match(feedItems(await site.text('/feed.xml'))[0].html, /<p>It is <code>\$10\^6\$<\/code><\/p>/);
  assert.equal(note.slug, 'it-is-10-6');
});
