import assert from 'node:assert/strict';
import { test } from 'node:test';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { PHOTO, page, SAMPLES, wxr, wxrItem } from './samples.js';

const post = (title, body) => page(`title: ${title}\ndate: 2024-03-05`, body);
const hugo = async (t, title, body) =>
  (await importFiles(t, await openSite(t), { 'hugo.toml': '', 'content/posts/a.md': post(title, body) })).notes[0];

test("a Jekyll collection's paths start from its own folder", async (t) => {
  const site = await openSite(t);
  const { note } = await importFiles(t, site, {
    '_config.yml': 'collections:\n  wiki:\n    permalink: /wiki/:path/\n  plain:\n    output: true',
    '_wiki/marsh/reeds.md': post('Reeds', 'Text'),
    '_plain/rushes.md': post('Rushes', 'Text'),
    'docs/sedge.md': page('title: Sedge\npermalink: /:path/x/:basename/', 'Text'),
  });
  assert.deepEqual(
    ['Reeds', 'Rushes', 'Sedge'].flatMap((title) => redirectsTo(site.context.db, note(title).id)),
    ['/wiki/marsh/reeds', '/plain/rushes.html', '/docs/x/sedge'],
  );
});

test("a relative link means the file at the post's address", async (t) => {
  const { summary } = await importFiles(t, await openSite(t), {
    'config.toml': 'base_url = "https://z.example"',
    'content/2024/wall.md': post('Wall', '![](wall.jpg)'),
    'static/2024/wall/wall.jpg': PHOTO,
    'content/2024/wall/old/wall.jpg': 'No picture',
    'content/2024/wall.jpg': 'No picture',
  });
  assert.deepEqual([summary.media, summary.warnings], [1, []]);
});

test('no words of a shortcode go unsaid', async (t) => {
  for (const [tag, shown] of [
    [
      '{{ figure(src="a.png", caption="A<br />B", credits="By [Ada](https://a.example/)") }}',
      /A<br ?\/?>B By <a href="https:\/\/a\.example\/"/,
    ],
    [
      '{{< figure src="a.png" caption="Low" title="Top" attr="Ada" attrlink="https://a.example/" class="wide dark" >}}',
      /<p>Top Low <a href="https:\/\/a\.example\/"[^>]*>Ada<\/a><\/p>/,
    ],
    ['{{< figure src="a.png" caption="🤷" >}}', /<figcaption>🤷<\/figcaption><\/figure>(?!.*🤷)/s],
    ['{{< youtube id="abc" title="A talk" >}}', /watch\?v=abc<\/a> A talk<\/p>/],
    ['{{< video src="a.mp4" caption="Waves" aside="Filmed at dawn" >}}', /Waves Filmed at dawn/],
    ['{{< card url="https://a.example/" title="Tea" description="Hot" >}}', /Tea<\/a> Hot<\/p>/],
    ['{{< note title="Mind" author="Ada" >}}Inside{{< /note >}}', /Mind<\/strong> Ada.*Inside/s],
  ]) {
    assert.match((await hugo(t, 'Tea', tag)).html, shown);
  }
});

test('what the generator hid does not show', async (t) => {
  const body =
    'See [this][Used] and [short].[^1]\n\n[used]: https://a.example/1\n[spare]: https://a.example/2 "Title"\n[short]: https://a.example/3\n\n[^1]: Kept\n\n[^2]: Spare\n\n```\n[code]: stays\n```';
  const { title, html } = await hugo(t, 'On <code>Vec&lt;T&gt;</code>, Box<T> and <a>', body);
  assert.equal(title, 'On Vec<T>, Box<T> and <a>');
  assert.match(html, /example\/1".*example\/3".*\[code\]: stays.*Kept/s);
  assert.doesNotMatch(html, /spare/i);
});

test('of two sets of posts in one folder, neither goes unmentioned', async (t) => {
  const files = { 'old.xml': wxr([wxrItem(1, 'Old', 'Text')]), 'posts/a.md': post('Tea', 'Text') };
  const site = await openSite(t);
  await assert.rejects(
    importFiles(t, site, files),
    /both a WordPress export \(\S*old\.xml\) and Markdown files \(\S*posts\/a\.md\).*its own file or folder/,
  );
  const { summary } = await importFiles(t, site, { ...files, '_config.yml': '' });
  assert.equal(summary.format, 'markdown');
  assert.match(summary.notices.join(), /also holds a WordPress export \(\S*old\.xml\), which was not read/);
  const beside = await importFiles(t, site, {
    'old.xml': files['old.xml'],
    'plugins/a/notes.md': post('Usage', 'Text'),
  });
  assert.equal(beside.summary.format, 'wordpress');
  const social = await importFiles(t, site, { ...SAMPLES.mastodon, 'posts/all/a.md': files['posts/a.md'] });
  assert.match(social.summary.notices.join(), /also holds Markdown files/);
});
