import assert from 'node:assert/strict';
import { test } from 'node:test';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { assignmentsIn } from '../../../dist/operations/transfer/formats/markdown/pelican/python.js';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { PHOTO } from './samples.js';

const article = (title, rest = '', body = 'Text') => `Title: ${title}\nDate: 2017-02-11 20:25\n${rest}\n${body}`;

async function importSite(t, settings, files, others) {
  const site = await openSite(t);
  const content = Object.entries(files).map(([name, text]) => [`content/${name}`, text]);
  const result = await importFiles(t, site, { 'pelicanconf.py': settings, ...Object.fromEntries(content), ...others });
  return { ...result, paths: (title) => redirectsTo(site.context.db, result.note(title).id) };
}

test('a header is read line by line, with or without the settings', async (t) => {
  const files = {
    'half.md': article('Half', 'Status: Draft\n').replaceAll('\n', '\r'),
    'marsh/a.md': article('Reeds: "a study" #2', 'Tags: tall grass, C++\nSummary: Two *short*\n    lines\n'),
    'b.md': `---\nTitle: Fenced #3\nDate: 02/11/2017\nStatus: hidden\n---\nText`,
  };
  const bare = await importFiles(t, await openSite(t), files);
  const whole = await importSite(t, "TIMEZONE = 'Europe/Paris'", files);
  for (const [{ note }, hour] of [
    [bare, 20],
    [whole, 19],
  ]) {
    const { title, slug, state, tags, text, publishedAt, properties } = note('Reeds');
    assert.deepEqual(
      [title, slug, state, tags, publishedAt, properties.summary],
      [
        'Reeds: "a study" #2',
        'reeds-a-study-2',
        'public',
        ['tall grass', 'C++', 'marsh'],
        Date.UTC(2017, 1, 11, hour, 25),
        ['Two short lines'],
      ],
    );
    assert.doesNotMatch(text, /Date:/);
    assert.deepEqual([note('Half').state, note('Fenced #3').state], ['draft', 'unlisted']);
    assert.match(note('Fenced #3').properties.published[0], /^2017-02-11/);
  }
});

test('what Pelican did not publish cannot be read', async (t) => {
  const plain = { 'old/a.md': article('Tea') };
  for (const [settings, files, states] of [
    ['', plain, ['public']],
    ["DEFAULT_METADATA = {\n  'status': 'draft', # all\n}", plain, ['draft']],
    ["DEFAULT_METADATA = (('Status', 'draft'),)", plain, ['draft']],
    ["DEFAULT_METADATA = dict(status='draft')", plain, ['draft']],
    ["DEFAULT_METADATA = {}\nif CAREFUL:\n    DEFAULT_METADATA['status'] = 'draft'", plain, ['draft']],
    ["DEFAULT_METADATA = {'status': 'draft'}", { 'a.md': article('Tea', 'Status: published\n') }, ['public']],
    ["EXTRA_PATH_METADATA = {'old': {'status': 'hidden'}}", plain, ['unlisted']],
    ["PATH_METADATA = r'(?P<status>\\w+)/'", { 'draft/a.md': article('Tea') }, ['draft']],
    [
      '',
      { 'a.md': article('Tea', 'Status: skip\n'), 'b.md': 'Title: Undated\n\nText', '2017-02-11-c.md': 'Untitled' },
      ['draft', 'draft', 'draft'],
    ],
    ['', { 'a.md': 'Title: Tea\nDate: 2019-XX-YY\n\nText' }, ['draft']],
    ["ARTICLE_PATHS = ['blog']", plain, []],
    ["ARTICLE_EXCLUDES = ['old']", plain, []],
    ["IGNORE_FILES = ['a.*']", plain, []],
  ]) {
    const { notes } = await importSite(t, settings, files, { 'notes/b.md': article('Outside') });
    assert.deepEqual(
      notes.map(({ state }) => state),
      states,
      settings,
    );
  }
});

test('old addresses follow the settings', async (t) => {
  const settings = `ARTICLE_URL = '{category}/{date:%Y}/{date:%b}/{date:%-d}/{slug}'
ARTICLE_SAVE_AS = ARTICLE_URL + ".html"
FILENAME_METADATA = r'(?P<date>\\d{4}-\\d\\d-\\d\\d)_(?P<slug>.*)'`;
  const files = {
    'a.md': article("L'été à Юрмала 中文", 'Category: Far Away\n'),
    '2017-03-04_named.md': 'Title: By name\n\nText',
    'c.md': article('Thé', 'Slug: tea\nLang: fr\n'),
    'd.md': article('Own', 'URL: own/\nSave_as: own/index.html\n'),
    'pages/colophon.md': 'Title: Colophon\n\nText',
  };
  const { paths, note } = await importSite(t, settings, files, {
    'publishconf.py': "SITEURL = 'https://p.example/blog'",
  });
  const first = '/blog/far-away/2017/Feb/11/lete-a-iurmala-zhong-wen';
  assert.deepEqual(paths('été'), [first, `${first}.html`]);
  assert.deepEqual(
    ['By name', 'Thé', 'Own', 'Colophon'].map((title) => paths(title)[0]),
    ['/blog/misc/2017/Mar/4/named', '/blog/tea-fr.html', '/blog/own', '/blog/pages/colophon.html'],
  );
  assert.deepEqual([note('Colophon').postType, note('Colophon').state], ['page', 'public']);
  const computed = await importSite(t, 'ARTICLE_URL = ARTICLE_SAVE_AS = pattern()', { 'a.md': article('Tea') });
  assert.deepEqual(computed.paths('Tea'), []);
  assert.match(computed.summary.notices.join(), /old addresses are unknown/);
});

test("its links and Python-Markdown's blocks", async (t) => {
  const body = `#Tight
[other]({filename}../b.md#end), [tea]({tag}tea) ![a]({attach}a.jpg) ![b](|filename|/images/b.jpg) and [late][1]
[1]: https://a.example/late

    :::python
    print(\`1\`)

    # two

!!! warning "Mind"
    The \`gap\`
    here.

After

<div>Box</div>
## Under`;
  const files = {
    'x/a.md': article('Alpha', '', body),
    'b.md': article('Beta'),
    'x/a.jpg': PHOTO,
    'images/b.jpg': PHOTO,
  };
  const { note, summary } = await importSite(t, '', files);
  const { html } = note('Alpha');
  assert.deepEqual(summary.warnings, []);
  assert.match(html, /<h\d[^>]*>Tight/);
  assert.match(html, /\/beta\.html#end".*\/tags\/tea".*\/media\/.*\/media\/.*a\.example\/late"/s);
  assert.match(
    html,
    /language-python.*# two.*<\/pre>\s*<blockquote>\s*<p><strong>Mind<\/strong><\/p>\s*<p>The <code>gap<\/code> here\.<\/p>\s*<\/blockquote>\s*<p>After/s,
  );
  assert.doesNotMatch(html, /:::|# Under/);
});

test('settings are read, and never run', async (t) => {
  const source = `'''A = 1'''\nB = u'it\\'s' "# so"  # C = 2\nD = [1,\n  True, None,]\nE = 'a', 'b'\nF = open('x')\nG = f'{B}'`;
  assert.deepEqual(assignmentsIn(source), {
    B: "it's# so",
    D: [1, true, null],
    E: ['a', 'b'],
    F: { computed: "open ( 'x' )" },
    G: { computed: "f'{B}'" },
  });
  const { summary } = await importSite(t, "FILENAME_METADATA = '(a+)+b'", { [`${'a'.repeat(60)}.md`]: article('Tea') });
  assert.match(summary.failures[0].reason, /FILENAME_METADATA cannot be used/);
});

test('reStructuredText is read too', async (t) => {
  const rst = `Reeds and \`\`code\`\`
##################

:date: 2017-02-11 20:25
:tags: marsh; tall, thin
:summary: Two
    *lines*

Part
====

A **bold** \`link <https://a.example/1>\`_, \`named one\`_ and \`next <{filename}b.rst>\`__ [#]_, 2 * 3 * $4 and |sign|::

    *kept*

#. One

   - inner
#. Two

.. figure:: {static}/a.jpg
   :alt: A reed

   Its caption

.. code-block:: python
   :linenos: table

   x = 1

.. note:: Mind

=====  ====
Name   Size
=====  ====
Reed   3
=====  ====

.. panel:: Aside

   Still said

.. A comment
   that goes on
.. _named one: https://a.example/2
.. |sign| replace:: *mine*
.. [#] The note`;
  const files = { 'a.rst': rst, 'b.rst': 'Half\n####\n:date: 2017-02-11\n:status: draft\n\nText', 'a.jpg': PHOTO };
  const { note, summary, paths } = await importSite(t, '', files);
  const { title, tags, html, properties } = note('Reeds');
  assert.deepEqual(
    [title, tags, properties.summary, paths('Reeds'), note('Half').state],
    ['Reeds and code', ['marsh', 'tall, thin'], ['Two lines'], ['/reeds-and-code.html'], 'draft'],
  );
  for (const shown of [
    /<h\d[^>]*>Part</,
    /<strong>bold<\/strong> <a href="https:\/\/a\.example\/1">link<\/a>, <a href="https:\/\/a\.example\/2">named one<.*half\.html">next</,
    /<\/sup>, 2 \* 3 \* \$4 and <em>mine<\/em>:<\/p>\s*<pre[^>]*><code>\*kept\*/,
    /<ol>.*One.*<ul>\s*<li>inner.*Two.*<\/ol>/s,
    /alt="A reed" src="\S*\/media\/.*Its caption.*language-python/s,
    /<blockquote>.*Note.*Mind.*<th>Size<\/th>.*<td>3<\/td>.*Aside.*Still said.*The note/s,
  ]) {
    assert.match(html, shown);
  }
  assert.doesNotMatch(html, /comment|linenos/);
  assert.match(summary.notices.join(), /cannot be run.*: panel \(1\)/);
});
