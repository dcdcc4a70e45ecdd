import assert from 'node:assert/strict';
import { test } from 'node:test';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { expandTemplates } from '../../../dist/operations/transfer/formats/markdown/templates.js';
import { openSite } from '../../support/site.js';
import { counts, importFiles } from './archives.js';
import { PHOTO, page } from './samples.js';

const OURS = /<img [^>]*\/media\/\w{32}\.jpg/g;
const post = (title, head = '', body = 'Text') => page(`title: ${title}\ndate: 2024-03-05T08:09:10Z\n${head}`, body);

async function importSite(t, files, options) {
  const site = await openSite(t);
  const result = await importFiles(t, site, files, options);
  return { ...result, site, paths: (text) => redirectsTo(site.context.db, result.note(text).id) };
}

test('a Hexo site', async (t) => {
  const { note, summary, paths } = await importSite(t, {
    '_config.yml': 'url: https://x.example\npermalink: posts/:abbrlink/',
    'scaffolds/post.md': page('title: {{ title }}\ndate: {{ date }}', ''),
    'themes/next/_config.yml': 'menu: none',
    'themes/next/docs/a.md': 'About the theme',
    'source/_posts/tea.md': post(
      'Tea',
      'abbrlink: 3f2a\nsticky: 1',
      'One\ntwo {% asset_img cup.jpg A full cup %} {% post_link rain Next %}',
    ),
    'source/_posts/tea/cup.jpg': PHOTO,
    'source/_posts/rain.md': 'title: Rain\ndate: 2024-03-06\nabbrlink: 77\n---\nWet',
    'source/_posts/early.md': post('Early'),
    'source/about/index.md': post('About'),
    'source/tags/index.md': post('Tags', 'type: tags', ''),
  });
  assert.deepEqual(counts(summary), { imported: 4, skipped: 3, failed: 0 });
  assert.deepEqual(['Tea', 'Rain', 'Early'].map(paths), [['/posts/3f2a'], ['/posts/77'], []]);
  assert.match(
    note('Tea').html,
    /One<br[^>]*>\s*two .*<img alt="A full cup" src="[^"]*\/media\/[\s\S]*\/posts\/77\/">Next/,
  );
  assert.deepEqual([note('Tea').isPinned, note('About').postType, note('About').state], [true, 'page', 'public']);
  assert.match(summary.notices.join(), /old addresses are unknown.*--permalink.*_posts\/ \(1\)/);
});

test('a Zola site', async (t) => {
  const toml = (head, body) => `+++\n${head}\n+++\n${body}`;
  const { note, summary, paths } = await importSite(t, {
    'config.toml': 'base_url = "https://z.example"',
    'content/blog/_index.md': toml('title = "Blog"', 'A list'),
    'content/blog/2024-03-05_Thé_vert/index.md': toml(
      'title = "Tea"\n[extra]\nimage = "top.jpg"\nimage_alt = "Grey stones"\nmood = "calm"',
      '{{ figure(\n  src="wall.jpg",\n  caption="A wall") }}\n[Me](@/about/_index.md)',
    ),
    'content/blog/2024-03-05_Thé_vert/wall.jpg': PHOTO,
    'content/blog/2024-03-05_Thé_vert/top.jpg': Buffer.concat([PHOTO, Buffer.from('other')]),
    'content/blog/own.md': toml('title = "Own"\ndate = 2024-03-06\npath = "mine"', 'Text'),
    'content/blog/walk/index.md': toml('title = "Walk"\ndate = 2024-03-07', 'Text'),
    'content/blog/walk/cover.jpg': PHOTO,
    'content/blog/walk/spare.jpg': PHOTO,
    'content/blog/old.rst': 'Text',
    'content/about/_index.md': toml('title = "About"', 'Who I am'),
  });
  assert.deepEqual(['Tea', 'Own'].map(paths), [['/blog/the-vert'], ['/mine']]);
  assert.equal(note('Tea').html.match(OURS).length, 2);
  assert.match(note('Tea').html, /alt="Grey stones"[\s\S]*<figcaption[^>]*>A wall<[\s\S]*\/about\/">Me</);
  assert.deepEqual([note('About').postType, summary.warnings], ['page', []]);
  assert.equal(note('Walk').html.match(OURS).length, 1);
  assert.match(summary.notices.join(), /beside a post.*: walk \(1\)\..*Only Markdown.*: blog\/old\.rst/);
  assert.match(summary.notices.join(), /front-matter fields.*: mood \(1\)\./);
});

test('an Astro site', async (t) => {
  const body = `import { Image } from 'astro:assets';\nimport cup from '../../assets/cup.jpg';\n\n{/* hush */}<Image src={cup} alt="A cup" />\n\n<Chart data="a" />\n\n\`\`\`js\nimport a from 'b';\n\`\`\``;
  const { note, summary, paths } = await importSite(t, {
    'astro.config.mjs': "export default { site: 'https://a.example' }",
    'src/pages/writing/[...slug].astro': "(await getCollection('blog')).map((post) => ({ params: { slug: post.id } }))",
    'src/content/blog/Green Tea.mdx': page("title: Tea\npubDate: 'Jul 08 2022'", body),
    'src/content/blog/_unfinished.md': post('Unfinished'),
    'src/assets/cup.jpg': PHOTO,
    'src/pages/now.md': page('title: Now', 'Busy'),
  });
  assert.deepEqual([summary.imported, paths('Tea'), note('Now').postType], [2, ['/writing/green-tea'], 'page']);
  assert.match(note('Tea').properties.content[0], /^!\[A cup\]\(\S+\/media\/\w+\.jpg\)\n[\s\S]*import a from 'b';/);
  assert.match(JSON.stringify(summary.warnings), /<Chart/);
});

test("Eleventy's folders and permalinks are read from its programs, which are not run", async (t) => {
  const files = {
    '.eleventy.js': 'module.exports = () => ({ dir: { input: "src/site", includes: "parts" } })',
    'src/site/images/a.jpg': PHOTO,
    '_site/uploads/2017/b.jpg': PHOTO,
    'src/site/parts/footer.md': 'A footer',
    'src/site/blog/tea.md': post('Tea', '', '![](/images/a.jpg) ![](http://me.micro.blog/uploads/2017/b.jpg)'),
    'src/site/notes/notes.json': '{"permalink": "n/{{ page.fileSlug }}/index.html"}',
    'src/site/notes/2024-03-05-rain.md': post('Rain'),
    'src/site/posts/posts.11tydata.js': 'export default { permalink: (data) => work(data) }',
    'src/site/posts/wind.md': post('Wind'),
  };
  const { note, summary, paths, site } = await importSite(t, files);
  assert.deepEqual(['Tea', 'Rain', 'Wind'].map(paths), [['/blog/tea'], ['/n/rain'], []]);
  assert.deepEqual([summary.imported, note('Tea').html.match(OURS).length], [3, 2]);
  assert.match(summary.notices.join(), /old addresses are unknown.*: posts\/ \(1\)/);

  const again = (await importFiles(t, site, files, { permalink: '/:year/:month/:slug/' })).summary;
  assert.deepEqual([again.imported, paths('Wind')], [0, ['/2024/03/wind']]);
  assert.doesNotMatch(again.notices.join(), /unknown/);
  await assert.rejects(importFiles(t, site, files, { permalink: '/posts/' }), /must be a pattern/);
});

test("Jekyll's days are those of the site's zone, and its titles are HTML", async (t) => {
  const { note, paths } = await importSite(t, {
    '_config.yml': 'timezone: US/Michigan\npermalink: pretty\ndefaults:\n- values: {image: /logo.png}',
    '_posts/2017-10-10-salt.md': page('title: Salt &amp; pepper\ndate: 2017-10-10 23:23:45 -0500', 'Text'),
    '_posts/2024-03-14-day.md': page('title: Day\ndate: 14.03.2024', 'Text'),
    '_friends/bob.md': page('title: Bob', 'Data that had no page'),
    'me/cv/index.md': page('title: Career', 'Text'),
  });
  assert.deepEqual(['Salt & pepper', 'Day', 'Career'].map(paths), [
    ['/2017/10/11/salt'],
    ['/2024/03/14/day'],
    ['/me/cv'],
  ]);
  assert.equal(note('Day').properties.featured, undefined);
  assert.deepEqual([note('Career').state, note('Bob').state], ['public', 'unlisted']);
});

test('what was read, heard or eaten is kept, and a locked part keeps its post private', async (t) => {
  const entry = (head, body = '') => page(`date: 2024-03-05\n${head}`, body);
  const { note, summary } = await importSite(t, {
    'a.md': entry('read-of:\n  name: Middlemarch\n  author: George Eliot\nrating: 4'),
    'b.md': entry('listen_of: https://music.example/tune'),
    'c.md': entry('title: Diary', '{{% hugo-encryptor "pass" %}}Dear diary{{% /hugo-encryptor %}}'),
  });
  assert.equal(summary.failed, 0);
  assert.deepEqual(note('Middlemarch').properties.rating, ['4']);
  assert.match(note('Middlemarch').text, /George Eliot/);
  assert.match(note('music.example').html, /href="https:\/\/music\.example\/tune"/);
  assert.equal(note('Diary').state, 'private');
});

for (const [source, expected = source] of [
  ['{{< highlight go >}}\na\n{{< / highlight >}}\nAfter', '```go\na\n```\nAfter'],
  ['{% codeblock lang:js %}\n```\n{% endcodeblock %}', '````js\n```\n````'],
  ['* TOC\n{:toc}\nText', '\nText'],
  ['![a](b.png){.wide} [c](d){:target="_blank"}', '![a](b.png) [c](d)'],
  ['{% youtube a-B_1 %}', '<https://www.youtube.com/watch?v=a-B_1>'],
  ['{% include pic.html file="a.jpg" alt="A" %}', '![A](a.jpg)'],
  ['{% note info %}\nMind\n{% endnote %}', '\nMind\n'],
  ['{% quote(author="Ada") %}Yes{% end %}', '<blockquote>\n\nYes\n\n— Ada\n\n</blockquote>\n'],
  ['{% raw %}{% youtube a %}{% endraw %} {{/* a() */}}', '{% youtube a %} {{ a() }}'],
  ['`{% youtube a %}` {% if a %}b{% endif %} {{ other }} {a: 1}'],
]) {
  test(`the template ${JSON.stringify(source)}`, () => {
    assert.equal(expandTemplates(source, { lookUp: () => '', onGuess() {} }), expected);
  });
}
