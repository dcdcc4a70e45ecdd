import assert from 'node:assert/strict';
import { test } from 'node:test';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { unwrap } from '../../../dist/operations/transfer/formats/markdown/unwrap.js';
import { openSite } from '../../support/site.js';
import { counts, importFiles } from './archives.js';
import { PHOTO, page } from './samples.js';

const dated = (title, head = '') => page(`title: ${title}\ndate: 2024-03-05T08:09:10Z\n${head}`, 'Text');
const statesOf = (notes) => Object.fromEntries(notes.map(({ title, state }) => [title, state]));

test('a Hugo site', async (t) => {
  const site = await openSite(t);
  const { note, notes, summary } = await importFiles(t, site, {
    'hugo.toml':
      'baseURL = "https://h.example/"\ntimeZone = "Europe/Berlin"\n[permalinks]\nposts = "/:year/:month/:slug/"',
    'archetypes/default.md': page('title: {{ .Name }}', ''),
    'themes/x/README.md': 'A theme',
    'static/img/cup.jpg': PHOTO,
    'content/about.md': dated('About'),
    'content/posts/_index.md': page('title: List', ''),
    'content/posts/tea.md':
      '+++\nTitle = "Green Tea"\nDate = 2024-03-05T08:09:10\nTags = ["a b", 2024]\naliases = ["/old/"]\n+++\n' +
      '{{< figure src="/img/cup.jpg" alt="A cup" >}}\n\n[Next]({{< ref "json" >}}) `{{< ref "x" >}}` {{< odd >}}',
    'content/notes/json/index.md': '{ "title": "Braces }", "date": "2024-03-05" }\n![Cup](cup.jpg)',
    'content/notes/json/cup.jpg': PHOTO,
    'content/posts/later.md': dated('Later', 'publishDate: 2999-01-01'),
    'content/posts/expired.md': dated('Expired', 'expiryDate: 2024-04-01'),
    'content/posts/draft.md': dated('Draft', 'Draft: "Yes"'),
    'content/wip/_index.md': page('cascade:\n  draft: true', ''),
    'content/wip/idea.md': dated('Idea'),
  });
  const hidden = { About: 'public', Later: 'scheduled', Expired: 'draft', Draft: 'draft', Idea: 'draft' };
  assert.deepEqual(statesOf(notes), { 'Green Tea': 'public', 'Braces }': 'public', ...hidden });
  const { id, slug, tags, properties, html } = note('Green Tea');
  assert.deepEqual([slug, tags, properties.published], ['tea', ['a b', '2024'], ['2024-03-05T08:09:10+01:00']]);
  assert.deepEqual(redirectsTo(site.context.db, id), ['/2024/03/green-tea', '/old']);
  assert.deepEqual(redirectsTo(site.context.db, note('Braces').id), ['/notes/json']);
  assert.match(html, /\/media\/\w{32}\.jpg[\s\S]*href="[^"]*\/notes\/json\/"[\s\S]*<code>\{\{&lt; ref/);
  assert.match(note('Braces').html, /\/media\/\w{32}\.jpg/);
  assert.match(JSON.stringify(summary.warnings), /tea\.md.*\{\{< odd >\}\}/);
  assert.deepEqual([summary.failed, note('About').postType], [0, 'page']);
});

test('a Jekyll site', async (t) => {
  const site = await openSite(t);
  const body =
    '![Cup]({{ site.baseurl }}/assets/cup.jpg){: .wide}\n\n{% highlight js %}\na\nb\n{% endhighlight %}\n\n' +
    '[Before]({% post_url 2024-03-01-own %})';
  const { note, notes } = await importFiles(t, site, {
    '_config.yml': 'baseurl: /blog\ndefaults:\n- scope: {path: _posts/wip}\n  values: {published: false}',
    'README.md': 'About this repository',
    'feed.json': '{"version": "https://jsonfeed.org/version/1", "items": []}',
    'assets/cup.jpg': PHOTO,
    'about.md': page('title: About', 'Me'),
    '_posts/2024/2024-3-5-tea.MARKDOWN': `---\ntitle: 1.10\ncategories: Drinks hot\ntags:\n...\n${body}`,
    '_posts/2024-03-01-own.md': page(
      'title: Own\ndate: 2024-03-01 08:09 +0100\npermalink: /mine/\nredirect_from: /was',
      'Text',
    ),
    '_posts/2024-03-02-hidden.md': page('title: Hidden\npublished: false', 'Text'),
    '_posts/wip/2024-03-02-wip.md': page('title: Wip', 'Text'),
    '_drafts/idea.md': page('title: Idea', 'Text'),
  });
  assert.deepEqual(statesOf(notes), {
    '1.10': 'public',
    Own: 'public',
    About: 'public',
    Hidden: 'draft',
    Wip: 'draft',
    Idea: 'draft',
  });
  const { id, slug, tags, properties } = note('1.10');
  assert.deepEqual([slug, tags], ['tea', ['Drinks', 'hot']]);
  assert.match(
    properties.content[0],
    /^!\[Cup\]\(\S+\/media\/\w{32}\.jpg\)\n\n```js\na\nb\n```\n\n\[Before\]\(\/blog\/mine\/\)$/,
  );
  assert.deepEqual(redirectsTo(site.context.db, id), ['/blog/drinks/hot/2024/03/05/tea.html']);
  assert.deepEqual(redirectsTo(site.context.db, note('Own').id), ['/blog/mine', '/blog/was']);
  assert.equal(note('Own').publishedAt, Date.UTC(2024, 2, 1, 7, 9));
});

test('an Eleventy site, whose programs are never run', async (t) => {
  const { notes, summary } = await importFiles(t, await openSite(t), {
    'eleventy.config.js': 'globalThis.wasRun = true',
    'posts/2024-03-05-tea.md': page('title: Tea\ndate: Last Modified\ntags: [posts, green]', 'Text'),
    'posts/off.md': dated('Off', 'permalink: false'),
    'posts/program.md': '---js\n{ title: (globalThis.wasRun = true) }\n---\nText',
    'wip/wip.json': '{"draft": true}',
    'wip/idea.md': dated('Idea'),
  });
  assert.deepEqual(statesOf(notes), { Tea: 'public', Off: 'draft', Idea: 'draft' });
  assert.deepEqual([notes[0].tags, notes[0].publishedAt], [['green'], Date.UTC(2024, 2, 5)]);
  assert.match(JSON.stringify(summary.failures), /program\.md.*never run/);
  assert.equal(globalThis.wasRun, undefined);
});

test("Indiekit's Micropub properties, in either spelling", async (t) => {
  const entry = (head, body = '') => page(`date: 2024-03-05T08:09:10.000Z\n${head}`, body);
  const { note, summary } = await importFiles(t, await openSite(t), {
    '_likes/2024-03-05-a.md': entry('like_of: https://a.example/liked'),
    '_replies/2024-03-05-b.md': entry('inReplyTo: https://a.example/\nvisibility: private\ncategory: [a b]', 'Answer'),
    '_photos/2024-03-05-c.md': entry(
      'photo:\n- url: /media/photos/cup.jpg\n  alt: A cup\nlocation:\n  type: adr\n  countryName: Peru',
    ),
    '_posts/2024-03-05-d.md': entry('deleted: 2024-03-06T00:00:00Z', 'Gone'),
    'media/photos/cup.jpg': PHOTO,
  });
  assert.deepEqual([note('liked').postType, note('liked').state], ['like', 'public']);
  assert.deepEqual([note('Answer').postType, note('Answer').state, note('Answer').tags], ['reply', 'private', ['a b']]);
  assert.match(note('Peru').html, /\/media\/\w{32}\.jpg" alt="A cup"/);
  assert.deepEqual(summary.skippedAs, { deleted: 1 });
});

test('what is ambiguous or broken is reported with its cause, and the rest come in', async (t) => {
  const bad = {
    'day.md': [page('date: 01/02/2024', 'Text'), /01\/02\/2024/],
    'maybe.md': [dated('A', 'draft: maybe'), /"draft" is "maybe"/],
    'friends.md': [dated('A', 'visibility: friends'), /"visibility"/],
    'open.md': ['---\ndraft: true\nText', /never closed/],
    'yaml.md': [page('title: "open', 'Text'), /YAML cannot be read/],
    'toml.md': ['+++\ntitle = \n+++\nText', /TOML cannot be read/],
    'loop.md': [page('a: &a [*a]', 'Text'), /nested|alias/],
    'empty.md': [page('date: 2024-03-05', ''), /empty/],
  };
  const files = Object.fromEntries(Object.entries(bad).map(([name, [text]]) => [name, text]));
  const { summary } = await importFiles(t, await openSite(t), { ...files, 'good.md': dated('Good') });
  assert.deepEqual(counts(summary), { imported: 1, skipped: 0, failed: 8 });
  for (const { file, reason } of summary.failures) assert.match(reason, bad[file.split('/').pop()][1]);
});

test("two blogs' hello.md are two posts, and a later export adds only what is new", async (t) => {
  const site = await openSite(t);
  const hello = (body) => page('title: Hello\ndate: 2024-03-05', body);
  const imported = async (files) => (await importFiles(t, site, files)).summary.imported;
  assert.equal(await imported({ 'posts/hello.md': hello('From Ada') }), 1);
  assert.equal(await imported({ 'posts/hello.md': hello('From Bob') }), 1);
  assert.equal(
    await imported({ 'site/content/posts/hello.md': hello('From Ada'), 'site/content/posts/new.md': dated('New') }),
    1,
  );
  const config = { 'hugo.toml': 'baseURL = "https://h.example/"' };
  assert.equal(await imported({ ...config, 'content/posts/hello.md': hello('From Cy') }), 1);
  assert.equal(await imported({ ...config, 'content/posts/hello.md': hello('Rewritten') }), 0);
});

test('front matter that begins with a second fence still counts', async (t) => {
  const files = { 'a.md': `---\n${dated('Pasted', 'draft: true')}`, '2024-03-05-b.md': '---\n---\nNote: no title' };
  assert.deepEqual(statesOf((await importFiles(t, await openSite(t), files)).notes), {
    Pasted: 'draft',
    null: 'public',
  });
});

test('with no settings file, a wrapping folder is no part of an old path, but a section is', async (t) => {
  for (const [names, path] of [
    [['blog/posts/tea.md', 'blog/about.md'], '/posts/tea'],
    [['blog/tea.md'], '/blog/tea'],
    [['export/posts/2024/tea/index.md'], '/posts/2024/tea'],
  ]) {
    const site = await openSite(t);
    const { note } = await importFiles(t, site, Object.fromEntries(names.map((name) => [name, dated(name)])));
    assert.deepEqual(redirectsTo(site.context.db, note('tea').id), [path]);
  }
});

for (const [source, expected = source] of [
  ['One\ntwo\n\nThree', 'One two\n\nThree'],
  ['- One\n  two\n- Three\n\n    four\n    five', '- One two\n- Three\n\n    four five'],
  ['> One\n> two\n>\n> Three', '> One two\n>\n> Three'],
  ['It was in\n1984. Then', 'It was in 1984. Then'],
  ['お茶と\n雨', 'お茶と雨'],
  ['One  \ntwo\\\nthree<br>\nfour'],
  ['# Title\nText\n===\nMore\n1. a\n2. b'],
  ['```\na\nb\n~~~\nc\nd\n```\n\n    e\n    f'],
  ['Text\n| a | b |\n|---|---|\n| c | d |\n| e | f |'],
  ['<a href="/">\n  <img src="a.jpg">\n</a>'],
  ['- ## Title\n  Text'],
  ['<pre>\na\n\nb\nc\n</pre>'],
  ['[a]: https://a.example\n[b]: https://b.example'],
]) {
  test(`unwrapping ${JSON.stringify(source)}`, () => assert.equal(unwrap(source), expected));
}
