import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import test from 'node:test';
import { load } from 'cheerio';
import { findNote } from '../../../dist/core/notes/store.js';
import { sourceOf } from '../../../dist/protocols/syndication/drafts/source.js';
import { startFederatedSite, startRemote } from '../../support/fediverse.js';
import { submitEditor, textOf } from '../../support/forms.js';
import { photo } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { filmIn } from '../../support/movies.js';
import { signIn } from '../../support/owner.js';

test("the editor's attachments, without script", async (t) => {
  const site = await startFederatedSite(t);
  const { context } = site;
  const owner = await signIn(site);
  const save = async (bytes) => context.urls.media((await saveMedia(context, Readable.from([bytes]))).name);
  const [a, b, c] = [await save(await photo()), await save(await photo()), await save(await photo())];
  async function edited({ id }, changes) {
    assert.equal((await submitEditor(owner, `/admin/notes/${id}`, changes)).status, 303);
    return findNote(context.db, id);
  }
  const altsIn = (html, selector = 'img') => [...load(html)(selector)].map(({ attribs }) => attribs.alt);

  await t.test('one that is given a position goes there', async () => {
    for (const [media_position, expected] of [
      [
        [1, 2, 1],
        [c, a, b],
      ],
      [
        [2, 2, 3],
        [b, a, c],
      ],
      [
        [3, 2, 1],
        [c, b, a],
      ],
      [
        ['', 'x', 3],
        [a, b, c],
      ],
    ]) {
      const note = await edited(await site.publish({ photo: [a, b, c] }), { media_position });
      assert.deepEqual(note.properties.photo, expected);
    }
  });

  await t.test('one that the text names shows there alone, and has the alt text of its row everywhere', async () => {
    const remote = await startRemote(t, site);
    await remote.account('bob').follow();
    await remote.news();
    const photos = [a, b].map((value, at) => ({ value, alt: ['A "cup" & $&', 'Unused'][at] }));
    const note = await site.publish({ name: 'Tea', content: `One\n\n![](${a})\n\n![Typed](${b})`, photo: photos });
    const [{ object }] = await remote.news();
    for (const alts of [
      altsIn(await site.text(`/notes/${note.slug}`), '.h-entry img'),
      altsIn(JSON.parse(await site.text('/feed.json')).items[0].content_html),
      object.attachment.map(({ name }) => name),
      sourceOf(context, note).photos.map(({ alt }) => alt),
    ]) {
      assert.deepEqual(alts, ['A "cup" & $&', 'Typed']);
    }
    assert.equal(note.postType, 'article');
    assert.deepEqual(altsIn((await edited(note, { media_alt: ['A\r\npot', ''] })).html), ['A pot', 'Typed']);
    assert.deepEqual(altsIn((await edited(note, { media_remove: a })).html), ['Typed']);
  });

  await t.test('the place that is kept for an upload shows nowhere', async () => {
    const note = await site.publish('One\n\n<!-- uploading a1b2 -->\n\nTwo');
    assert.doesNotMatch(note.html + note.text, /uploading/);
  });

  await t.test('a video in a rare codec is named', async () => {
    for (const [codec, said] of [
      ['hvc1', /HEVC.*Most Compatible/],
      ['avc1', /^$/],
    ]) {
      const url = await save(filmIn(codec));
      const { id } = await site.publish({ video: url });
      for (const route of [`/admin/notes/${id}`, `/admin${new URL(url).pathname}`])
        assert.match(textOf(await owner.text(route), '.rare-codec:not([hidden])'), said);
    }
  });
});
