import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import test from 'node:test';
import { promisify } from 'node:util';
import { load } from 'cheerio';
import { changeSource } from '../../../../dist/core/following/store.js';
import { tempFolder } from '../../../support/folders.js';
import { freePort } from '../../../support/net.js';
import { signIn } from '../../../support/owner.js';
import { bring, listSource, postOf } from '../../../support/reader.js';
import { startSite } from '../../../support/site.js';

async function reading(t) {
  const site = await startSite(t);
  const { context } = site;
  const owner = await signIn(site);
  const bob = await listSource(context, 'account', 'https://social.example/bob', {
    name: '<Bob>',
    handle: '@bob@social.example',
  });
  const open = async (route = '/admin/reader', options) => load(await owner.text(route, options));
  const numbered = (from, count) =>
    bring(
      context,
      bob,
      Array.from({ length: count }, (_, at) => postOf(bob, `post${from + at}`, { publishedAt: from + at })),
    );
  return { site, context, owner, bob, open, numbered };
}

const textsOf = ($, posts = '.arrival') =>
  $(`${posts} > .post .e-content`)
    .toArray()
    .map((each) => $(each).text());

test('without script, it marks what is new and leads back to the page that was last turned to', async (t) => {
  const { open, numbered } = await reading(t);
  await numbered(1, 45);
  const first = await open();
  assert.deepEqual([textsOf(first).length, textsOf(first)[0], first('.new, .resume').length], [20, 'post45', 0]);
  assert.equal(textsOf(await open(first('[rel=next]').attr('href')))[0], 'post25');

  await numbered(46, 2);
  await open('/admin/reader', { headers: { 'sec-purpose': 'prefetch' } });
  await open('/admin/reader?q=post4&before=999999999999999');
  const later = await open();
  assert.deepEqual(textsOf(later, '.new'), ['post47', 'post46']);
  assert.equal(textsOf(await open(later('.resume').attr('href')))[0], 'post25');
  assert.equal((await open())('.new').length, 0);
});

test('muting from the midst of a page goes on with the next post, below a way to the newest', async (t) => {
  const { context, owner, open, numbered } = await reading(t);
  const ida = await listSource(context, 'account', 'https://social.example/ida');
  await numbered(1, 2);
  await bring(context, ida, [postOf(ida, 'noise')]);
  await numbered(3, 2);
  const first = await open();
  const form = (await open(first('.arrival:contains(noise) a:contains(Mute)').attr('href')))('form:has([name=muted])');
  const saved = await owner.post(form.attr('action'), { back: form.find('[name=back]').val(), muted: 'on' });
  const after = await open(saved.headers.get('location'));
  assert.deepEqual([textsOf(after), first('.newest').length], [['post2', 'post1'], 0]);
  assert.deepEqual(textsOf(await open(after('.newest').attr('href'))), ['post4', 'post3', 'post2', 'post1']);
});

test('a post shows all its parts, with its text as text and no picture from elsewhere', async (t) => {
  const { context, bob, open } = await reading(t);
  const far = 'https://far.example';
  const ida = { kind: 'account', address: `${far}/ida`, name: 'Ida', handle: '@ida@far.example' };
  const whole = postOf(ida, 'Whole', {
    ...{ warning: '<Spiders>', isPrivate: true, editedAt: Date.now(), link: `${far}/about` },
    attachments: [
      { kind: 'photo', url: `${far}/a.jpg`, alt: '"A web"' },
      { kind: 'audio', url: `${far}/a.mp3`, alt: '', seconds: 600, posterUrl: `${far}/cover.jpg` },
      { kind: 'video', url: `${far}/a.mp4`, alt: '', posterUrl: `${far}/poster.jpg` },
    ],
    poll: {
      options: [
        { name: '<Yes>', votes: 3 },
        { name: 'No', votes: 1 },
      ],
    },
    parent: { url: `${far}/1`, post: postOf(ida, 'Parent') },
    quote: { url: `${far}/2` },
  });
  await bring(context, bob, [{ post: whole, boost: { id: 'b', at: 1 } }]);
  const $ = await open();
  const expected = {
    '.boosted': '<Bob> boosted',
    '.parent .e-content': 'Parent',
    '.badge': 'Followers only',
    '.folded > summary': '<Spiders>',
    '.folded .alt-texts p': '"A web"',
    '.folded .poll li:first': '<Yes> 75%',
    '.folded .cited-link': 'Quoting far.example/2',
    '.episode .hint': '10 min',
  };
  for (const [selector, text] of Object.entries(expected)) assert.equal($(selector).text(), text, selector);
  for (const { attribs } of $('main img, main video').toArray())
    assert.match(attribs.poster ?? attribs.src, /^\/admin\/reader\/picture\?/);
  assert.deepEqual(
    $('audio, video')
      .toArray()
      .map(({ attribs }) => attribs.preload),
    ['none', 'none'],
  );
});

test('an article shows its opening, and whole on a page that leads back to its place', async (t) => {
  const { context, bob, open, owner } = await reading(t);
  const html = `<p><img src="https://far.example/a.jpg" alt="">${'Long words. '.repeat(100)}The end.</p>`;
  await bring(context, bob, [postOf(bob, 'Article', { title: 'On <tea>', html })]);
  const $ = await open();
  assert.deepEqual(
    [$('.title').text(), $('.cover').length, $('main').text().includes('The end')],
    ['On <tea>', 1, false],
  );
  const page = await open($('[data-opens]').attr('href'));
  assert.match(page('.e-content').text(), /The end/);
  assert.equal(new URL(page('main .up a').attr('href'), 'http://a').hash, `#${$('.arrival').attr('id')}`);
  assert.equal((await owner.get('/admin/reader/posts/1')).status, 404);
});

test('a muted source can still be read alone and searched, and only by the owner', async (t) => {
  const { site, context, bob, open, owner, numbered } = await reading(t);
  await numbered(1, 2);
  await context.db.write(() => changeSource(context.db, bob.id, { isMuted: true }));
  assert.match((await open())('.empty').text(), /muted/);
  assert.deepEqual(textsOf(await open(`/admin/reader?source=${bob.id}`)), ['post2', 'post1']);
  assert.deepEqual(textsOf(await open(`/admin/reader?source=${bob.id}&q=post1`)), ['post1']);
  assert.equal((await open('/admin/reader?q=%22%3E%3Cb%3E'))('[name=q]').val(), '"><b>');
  assert.equal((await owner.get('/admin/reader?source=7')).status, 404);
  assert.equal((await site.request('/admin/reader')).status, 303);
});

test('a site that follows nobody loads none of the reader, and makes no folder for it', async (t) => {
  const [DATA_DIR, PORT] = [tempFolder(t), String(await freePort())];
  const hook = `import { writeSync } from 'node:fs';
    export function load(url, context, next) { writeSync(1, url + '\\n'); return next(url, context); }`;
  const support = (name) => JSON.stringify(new URL(`../../../support/${name}.js`, import.meta.url));
  const script = `(await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    const site = await (await import(${support('site')})).startSite({ after() {} }, ${JSON.stringify({ DATA_DIR, PORT, FEDIVERSE_USERNAME: 'ada' })});
    const owner = await (await import(${support('owner')})).signIn(site);
    await owner.post('/admin', { content: 'Hello', action: 'publish' });
    for (const route of ['/', '/admin', '/admin/notes', '/admin/activity', '/activitypub/following']) await owner.text(route);
    await site.request('/activitypub/inbox', { method: 'POST', body: '{}' });
    await site.stop();
    process.exit();`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script]);
  assert.match(stdout, /program\/reader\.js.*incoming\/inbox\.js/s);
  assert.deepEqual(stdout.match(/dist\/(core\/reader|protocols\/feeds|.*\/timeline\/).*/g), null);
  assert.equal(existsSync(`${DATA_DIR}/reader`), false);
});
