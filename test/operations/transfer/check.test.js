import assert from 'node:assert/strict';
import { test } from 'node:test';
import { faultsOf } from '../../../dist/operations/transfer/pipeline/check.js';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { PHOTO, page, wxr, wxrItem } from './samples.js';

const WORDS = 'alpha bravo charlie delta echo foxtrot golf hotel india juliet kilo lima';

test('what a page lacks is named, in a dry run too, and a whole post gets no warning', async (t) => {
  const rows = {
    whole: [
      '[![Cup](/cup.jpg)](/cup.jpg) [On](https://h.example/posts/empty/) `{{ a }}` <iframe src="https://v.example/embed/1x"></iframe>',
    ],
    empty: ['<!-- nothing -->', /shows no text or media/],
    template: ['A {{< odd >}}', /left as text: \{\{< odd >\}\}/],
    script: [
      'A <script src="https://w.example/poll.js"></script>',
      /cannot hold <script src="https:\/\/w\.example\/poll\.js">/,
    ],
    dead: ['[Gone](/projects/)', /links to what did not come in: \/projects\//],
    picture: ['A ![](/gone.jpg)', /gone\.jpg is not in the archive/],
    scheme: ['[Chat](irc://chat.example/room)', /does not show irc:/],
  };
  const files = { 'hugo.toml': 'baseURL = "https://h.example"', 'static/cup.jpg': PHOTO };
  for (const [name, [body]] of Object.entries(rows))
    files[`content/posts/${name}.md`] = page(`title: ${name}\ndate: 2024-03-05`, body);
  const site = await openSite(t);
  for (const dryRun of [true, false]) {
    const { summary } = await importFiles(t, site, files, { dryRun });
    for (const [name, [, expected = /^$/]] of Object.entries(rows)) {
      const reasons = summary.warnings.filter(({ file }) => file.endsWith(`/${name}.md`)).map(({ reason }) => reason);
      assert.match(reasons.join(), expected, name);
    }
  }
});

test('a stored file or words that rendering drops are noticed, whatever the cause', async (t) => {
  const { context } = await openSite(t);
  const properties = { content: [`Kept ${WORDS}`], featured: ['https://h.example/media/0123abcd.jpg'] };
  const faults = faultsOf(context, undefined, { properties }, { html: '<p>Kept</p>', text: 'Kept' });
  assert.match(
    [...faults.values()].join('\n'),
    /does not show \S+\/media\/0123abcd\.jpg.*\n.*words do not show \("alpha bravo/,
  );
});

test('an old address that leads elsewhere is named', async (t) => {
  const at = (title, permalink) => page(`title: ${title}\ndate: 2024-03-05\npermalink: ${permalink}`, 'Text');
  const files = { 'a.md': at('A', '/same/'), 'b.md': at('B', '/same/'), 'c.md': at('C', '/search/') };
  const { summary } = await importFiles(t, await openSite(t), files);
  assert.match(
    JSON.stringify(summary.warnings),
    /b\.md.*\/same\/ is another note's.*c\.md.*\/search\/ is one of StarPunk's own/,
  );
});

test("WordPress's embeds become links, and what the file lacks is named", async (t) => {
  const oldSlug = '<wp:postmeta><wp:meta_key>_wp_old_slug</wp:meta_key><wp:meta_value></wp:meta_value></wp:postmeta>';
  const site = await openSite(t);
  const { note, summary } = await importFiles(t, site, {
    'blog.xml': wxr([
      wxrItem(
        1,
        'Flash',
        '<object><embed src="http://www.youtube.com/v/one1"></embed></object>',
        { post_name: 'flash' },
        oldSlug,
      ),
      wxrItem(2, 'Codes', '[youtube two2] [youtube=http://youtu.be/x?t=3] [vimeo]44[/vimeo]', { is_sticky: 1 }),
      wxrItem(3, 'Album', 'See [gallery ids="5,6"] [poll id="2"]'),
    ]),
  });
  assert.match(note('Flash').html, /<a href="[^"]*youtube\.com[^"]*one1"/);
  assert.match(
    note('Codes').html,
    /href="https:\/\/www\.youtube\.com\/watch\?v=two2".*href="http:\/\/youtu\.be\/x\?t=3".*href="https:\/\/vimeo\.com\/44"/s,
  );
  assert.equal(note('Codes').isPinned, true);
  assert.deepEqual(
    summary.warnings.map(({ post }) => post),
    ['3 Album', '3 Album'],
  );
  assert.match(JSON.stringify(summary.warnings), /\[gallery\] are not in the file.*left as text: \[poll id=/);
  assert.equal(site.context.db.get("SELECT 1 FROM redirects WHERE path = '/2024/03'"), undefined);
});
