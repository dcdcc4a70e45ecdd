import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import test from 'node:test';
import { load } from 'cheerio';
import { deleteMedia } from '../../../dist/core/media/library.js';
import { findMedia } from '../../../dist/core/media/store.js';
import { findNote } from '../../../dist/core/notes/store.js';
import { findDamagedUploads } from '../../../dist/operations/backups/damaged-media/damage.js';
import { exportToFolder } from '../../../dist/operations/transfer/export/folder.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { startFederatedSite, startRemote } from '../../support/fediverse.js';
import { tempFolder } from '../../support/folders.js';
import { textOf } from '../../support/forms.js';
import { photo, SECRET } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { created, startMicropub } from '../../support/micropub.js';
import { filmIn } from '../../support/movies.js';
import { signIn } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

test('posters', async (t) => {
  const site = await startFederatedSite(t);
  const { context } = site;
  const { config, db, urls } = context;
  const owner = await signIn(site);
  const picture = await photo({ width: 2000, height: 1000 });
  const save = (bytes) => saveMedia(context, Readable.from([bytes]));
  const send = ({ name }, bytes) => owner.post(`/admin/media/${name}/poster`, { file: new File([bytes], 'a.jpg') });
  const pageOf = async ({ slug }, where = site) => load(await where.text(`/notes/${slug}`));
  const filesOf = ({ name }) => readdirSync(config.mediaDir).filter((file) => file.startsWith(name.slice(0, 32)));
  async function withPoster(video) {
    const { name } = video ?? (await save(filmIn('avc1')));
    assert.equal((await send({ name }, picture)).status, 303);
    const { poster } = findMedia(db, name);
    return { name, url: urls.media(name), poster, posterUrl: urls.media(poster.name) };
  }

  await t.test('one that comes later shows in every note with the video, and is no edit', async () => {
    const video = await save(filmIn('avc1'));
    const url = urls.media(video.name);
    const notes = [];
    for (const source of [{ video: url }, `![](${url})`, `<video src="${url}"></video>`])
      notes.push(await site.publish(source));
    assert.equal((await pageOf(notes[0]))('video').attr('poster'), undefined);
    const { poster, posterUrl } = await withPoster(video);
    for (const note of notes) {
      assert.equal((await pageOf(note))('video').attr('poster'), posterUrl);
      assert.equal(findNote(db, note.id).version, note.version);
    }
    const response = await fetch(posterUrl);
    assert.deepEqual([response.headers.get('content-type'), poster.width], ['image/jpeg', 1280]);
    assert.ok(!(await response.text()).includes(SECRET));
    for (const route of ['/admin/media', '/admin/notes', `/admin/notes/${notes[0].id}`])
      assert.ok(load(await owner.text(route))(`.thumb img[src$="${poster.name}"]`).length > 0, route);
  });

  await t.test(
    'it stands for its note in feeds, link previews and the fediverse, but not under a warning',
    async () => {
      const remote = await startRemote(t, site);
      await remote.account('bob').follow();
      await remote.news();
      const { url, posterUrl } = await withPoster();
      const note = await site.publish({ video: url });
      const [{ object }] = await remote.news();
      const [item] = JSON.parse(await site.text('/feed.json')).items;
      const preview = async (of) => (await pageOf(of))('[property="og:image"]').attr('content');
      const shown = [item.image, load(item.content_html)('video').attr('poster'), object.attachment[0].icon.url];
      assert.deepEqual([...shown, await preview(note)], Array(4).fill(posterUrl));
      assert.equal(await preview(await site.publish({ video: url, 'content-warning': 'Spiders' })), undefined);
    },
  );

  await t.test("an app's own poster wins", async () => {
    const { url } = await withPoster();
    const own = urls.media((await save(await photo())).name);
    for (const [source, expected] of [
      [{ video: { value: url, poster: own } }, own],
      [{ video: url, poster: own }, own],
      [{ video: 'https://a.example/a.mp4', poster: 'https://a.example/a.jpg' }, 'https://a.example/a.jpg'],
      [{ video: { value: 'https://a.example/a.mp4', poster: 'javascript:alert(1)' } }, undefined],
      [`<video src="${url}" poster="${own}"></video>`, own],
    ]) {
      assert.equal((await pageOf(await site.publish(source)))('video').attr('poster'), expected);
    }
  });

  await t.test('it is replaced by another, kept when that is no picture, and deleted with its video', async () => {
    const first = await withPoster();
    const second = await withPoster(first);
    assert.notEqual(second.posterUrl, first.posterUrl);
    const refused = await send(first, '<svg xmlns="http://www.w3.org/2000/svg"/>');
    assert.equal(refused.status, 400);
    assert.match(textOf(await refused.text(), '[role=alert]'), /not a photo/);
    assert.equal((await send(await save(await photo()), picture)).status, 404);
    assert.deepEqual(filesOf(first).sort(), [second.poster.name, first.name]);
    assert.deepEqual(readdirSync(join(config.mediaDir, '.incoming')), []);
    await deleteMedia(context, first.name);
    assert.deepEqual(filesOf(first), []);
  });

  await t.test('an export brings it back as it was, and backups miss it when it is lost', async () => {
    const { url, poster } = await withPoster();
    const note = await site.publish({ content: 'Exported', video: url });
    const folder = tempFolder(t);
    await exportToFolder(context, folder);
    const other = await startSite(t);
    for (const _round of [1, 2]) assert.equal((await importPath(other.context, folder)).failed, 0);
    assert.equal((await pageOf(note, other))('video').attr('poster'), other.context.urls.media(poster.name));
    const path = join(config.mediaDir, poster.name);
    assert.deepEqual(readFileSync(join(other.context.config.mediaDir, poster.name)), readFileSync(path));

    rmSync(path);
    assert.deepEqual(
      (await findDamagedUploads(config, false)).map(({ name }) => name),
      [poster.name],
    );
  });
});

test('an app sends a poster with its video', async (t) => {
  const { app } = await startMicropub(t);
  const address = created(
    await app.multipart([
      ['video', filmIn('avc1')],
      ['poster', await photo()],
    ]),
  );
  const $ = load(await (await fetch(address)).text());
  assert.equal((await fetch($('video').attr('poster'))).headers.get('content-type'), 'image/jpeg');
  assert.equal($('.h-entry img').length, 0);
});
