import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { withoutCards } from '../../../dist/core/cards/markup.js';
import { findCard } from '../../../dist/core/cards/store.js';
import { cardAddresses } from '../../../dist/core/notes/card-places.js';
import { findNote } from '../../../dist/core/notes/store.js';
import { deleteNote, previewNote, purgeNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { exportToFolder } from '../../../dist/operations/transfer/export/folder.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { targetsOf } from '../../../dist/protocols/webmention/targets.js';
import { tempFolder } from '../../support/folders.js';
import { photo, SECRET } from '../../support/images.js';
import { signIn } from '../../support/owner.js';
import { jobsOf, startPeer } from '../../support/peer.js';
import { importNote, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const page = (title, more = '') =>
  `<meta property="og:title" content="${title}"><meta property="og:description" content="An excerpt">${more}`;
const withImage = (path) => `<meta property="og:image" content="${path}">`;
const cardJobs = (site) => jobsOf(site).filter(({ kind }) => kind === 'fetch-card');

test('cards', async (t) => {
  const site = await startSite(t);
  const { context } = site;
  const owner = await signIn(site);
  const peer = await startPeer(t, {
    '/post': page('&lt;b>Tea $& more', `<meta name="author" content="Ada">${withImage('/photo.jpg')}`),
    '/video': page(
      'Film',
      `<meta property="og:type" content="video.other"><meta property="og:video" content="/v">${withImage('/photo.jpg')}`,
    ),
    '/drawing': page('Drawing', withImage('/drawing.svg')),
    '/other': page('Other'),
    '/photo.jpg': { body: await photo({ width: 1200, height: 630 }) },
    '/drawing.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="500" height="500"/>',
    '/file.pdf': { headers: { 'Content-Type': 'application/pdf' }, body: page('Not a page') },
    '/blank': '<p>Nothing</p>',
  });
  const at = (path) => peer.url + path;
  const fetched = () => waitFor(() => cardJobs(site).every(({ state }) => !['waiting', 'running'].includes(state)));
  const shown = async ({ slug }) => load(await site.text(`/notes/${slug}`));
  const titlesOn = async (note) => {
    await fetched();
    const $ = await shown(note);
    return $('.link-card a')
      .toArray()
      .map((a) => $(a).text());
  };
  const edit = (note, changes) =>
    updateNote(context, note.id, { properties: ({ properties }) => ({ ...properties, ...changes }) });
  const like = await site.publish({ 'like-of': at('/post') });

  await t.test('a like shows author, title, excerpt and our own copy of the picture', async () => {
    assert.deepEqual(await titlesOn(like), ['<b>Tea $& more']);
    const $ = await shown(like);
    assert.match($('.link-card').text(), /An excerptAda · 127\.0\.0\.1/);
    assert.equal($('.u-like-of').attr('href'), at('/post'));
    const source = $('.link-card img').attr('src');
    assert.ok(source.startsWith(`${site.url}/media/cards/`));
    const response = await fetch(source);
    assert.equal(response.headers.get('content-type'), 'image/jpeg');
    assert.ok(!Buffer.from(await response.arrayBuffer()).includes(SECRET));
  });

  await t.test('that is no edit, and adds nothing to what others are told', () => {
    const after = findNote(context.db, like.id);
    assert.deepEqual({ ...after, html: withoutCards(after.html) }, like);
    assert.deepEqual(targetsOf(after), [at('/post')]);
  });

  await t.test('only a link alone on its line gets one', async () => {
    const url = 'https://a.example/x?a=1&b=2';
    for (const [content, count] of [
      [url, 1],
      [`Look:\n${url}\nGood.`, 1],
      [`[A label](${url})\n\n${url}`, 1],
      [`<iframe src="${url}"></iframe>`, 1],
      [{ html: `<figure><a href="${url}">${url}</a></figure>` }, 1],
      [Array.from({ length: 12 }, (_, n) => url + n).join('\n\n'), 10],
      [`<video src="${url}"></video>`, 0],
      [`See ${url}`, 0],
      [`${url} is good`, 0],
      [`- ${url}\n\n- ${url}`, 0],
      [`> ${url}`, 0],
      [`# ${url}`, 0],
      [`    ${url}`, 0],
      [`[![](https://a.example/i.png)](${url})`, 0],
      [`A note.[^1]\n\n[^1]: ${url}`, 0],
    ]) {
      const addresses = cardAddresses(await previewNote(context, { properties: { content: [content] } }));
      assert.equal(addresses.filter((each) => each.startsWith(url)).length, count, JSON.stringify(content));
    }
  });

  await t.test('several arrive in one note, and a page that cannot be read stays a link', async () => {
    const paths = ['/video', '/missing', '/drawing', '/file.pdf', '/blank', '/post'];
    const note = await site.publish(paths.map(at).join('\n\n'));
    assert.deepEqual(await titlesOn(note), ['Film', 'Drawing', '<b>Tea $& more']);
    const $ = await shown(note);
    assert.deepEqual([$('.e-content > p > a').length, $('.link-card img').length, $('.video').length], [6, 2, 1]);
    assert.equal(cardJobs(site).filter(({ state }) => state === 'failed').length, 0);
    assert.match(await owner.text('/admin/cards?state=unreadable'), /answered 404/);
  });

  await t.test('a warning folds them away', async () => {
    const note = await site.publish({
      'in-reply-to': at('/post'),
      content: at('/video'),
      'content-warning': 'Careful',
    });
    const $ = await shown(note);
    assert.equal($('details .link-card').length, 2);
    $('details').remove();
    assert.doesNotMatch($('head, .h-entry').toString(), /Film|Tea|\/cards\//);
  });

  await t.test('nothing is fetched for a hidden note or an import', async () => {
    const hidings = [{ 'post-status': 'draft' }, { visibility: 'private' }, { published: '2999-01-01' }];
    const [draft] = await Promise.all(
      hidings.map((hiding) => site.publish({ content: at('/other?hidden'), ...hiding })),
    );
    const old = await importNote(context, { properties: { content: [at('/other?old')] } }, { key: 'old' });
    await edit(old, { pinned: ['true'] });
    await owner.post('/admin/cards/missing');
    assert.deepEqual(
      cardJobs(site).filter(({ payload }) => payload.url.includes('/other')),
      [],
    );
    assert.deepEqual(await titlesOn(await edit(draft, { 'post-status': ['published'] })), ['Other']);
  });

  await t.test('the owner refreshes one, removes it for good, and brings it back', async () => {
    const note = await site.publish(at('/other'));
    await fetched();
    const press = async (action) => {
      assert.equal((await owner.post(`/admin/cards/${action}`, { url: at('/other') })).status, 303);
      return titlesOn(note);
    };
    peer.pages['/other'] = page('Renamed');
    assert.deepEqual(await press('refresh'), ['Renamed']);
    peer.pages['/other'] = page('Renamed twice');
    assert.deepEqual(await press('refresh-all'), ['Renamed twice']);
    peer.pages['/other'] = { status: 403 };
    assert.deepEqual(await press('refresh'), ['Renamed twice']);
    peer.pages['/other'] = page('Again');
    assert.deepEqual(await press('remove'), []);
    assert.deepEqual(await titlesOn(await edit(note, { name: ['Edited'] })), []);
    assert.deepEqual(await press('refresh'), ['Again']);
    peer.pages['/other'] = { status: 410 };
    assert.deepEqual(await press('refresh'), []);

    await deleteNote(context, note.id);
    await purgeNote(context, note.id);
    assert.equal(findCard(context.db, at('/other')), undefined);
  });

  await t.test('a search finds a title for as long as it shows, and not behind a fold', async () => {
    const url = at('/essay');
    const search = async (q) => {
      await fetched();
      const $ = load(await site.text(`/search?q=${q}`));
      return [$('article').length, $('mark').text()];
    };
    peer.pages['/essay'] = page('Reeds &amp; rushes');
    await site.publish({ 'bookmark-of': url });
    await site.publish({ 'bookmark-of': url, 'content-warning': 'Careful' });
    await site.publish({ 'bookmark-of': url, visibility: 'unlisted' });
    await site.publish(`<details><summary>More</summary>\n\n${url}\n\n</details>`);
    assert.deepEqual(await search('rushes'), [1, 'rushes']);
    peer.pages['/essay'] = page('Sedges');
    await owner.post('/admin/cards/refresh', { url });
    assert.deepEqual([...(await search('rushes')), ...(await search('sedges'))], [0, '', 1, 'Sedges']);
    await owner.post('/admin/cards/remove', { url });
    assert.deepEqual(await search('sedges'), [0, '']);
  });

  await t.test('notes from before there were cards get them when the owner asks', async () => {
    const note = await site.publish(at('/video?earlier'));
    await fetched();
    await context.db.write(() => context.db.run('DELETE FROM note_cards WHERE note_id = ?', note.id));
    peer.pages['/video?earlier'] = page('Earlier');
    assert.match(await (await owner.follow(await owner.post('/admin/cards/missing'))).text(), /1 page will be read/);
    assert.deepEqual(await titlesOn(note), ['Earlier']);
  });

  await t.test('a reply to an own note shows it for as long as it is public', async () => {
    const parent = await site.publish({ name: 'Parent', content: 'Words' });
    const reply = await site.publish({ 'in-reply-to': context.urls.note(parent.slug), content: 'More' });
    assert.deepEqual(await titlesOn(reply), ['Parent']);
    await edit(parent, { visibility: ['private'] });
    assert.deepEqual(await titlesOn(reply), []);
  });

  await t.test('they travel in an export to another address, with no request', async () => {
    await owner.post('/admin/cards/remove', { url: at('/drawing') });
    const folder = tempFolder(t);
    await exportToFolder(context, folder);
    const moved = await startSite(t, { BASE_URL: 'https://new.example/' });
    await importPath(moved.context, folder);
    const source = load(await moved.text(`/notes/${like.slug}`))('.link-card img').attr('src');
    const route = `/media/cards/${findCard(context.db, at('/post')).thumbnail}`;
    assert.equal(source, `https://new.example${route}`);
    assert.equal((await moved.request(route)).status, 200);
    assert.equal(findCard(moved.context.db, at('/drawing')).state, 'removed');
    assert.deepEqual(cardJobs(moved), []);
  });
});
