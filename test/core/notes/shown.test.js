import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { insertMedia } from '../../../dist/core/media/store.js';
import { previewImage, shownHtml } from '../../../dist/core/notes/links.js';
import { updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { startSite } from '../../support/site.js';
import { conversing } from '../../support/threads.js';

test('how notes are shown', async (t) => {
  const site = await startSite(t);
  const { db, urls } = site.context;
  const shown = async (source) => load(shownHtml(await site.publish(source), urls, 'page'));
  const values = ($, selector, name) =>
    $(selector)
      .toArray()
      .map((element) => element.attribs[name]);
  async function upload(letter, extension, type) {
    const name = `${letter.repeat(32)}.${extension}`;
    await db.write(() =>
      insertMedia(db, { name, type, size: 9, width: null, height: null, variants: [], screen: null, createdAt: 0 }),
    );
    return urls.media(name);
  }
  const photo = await upload('a', 'jpg', 'image/jpeg');
  const film = await upload('b', 'mov', 'video/quicktime');
  const paper = await upload('c', 'pdf', 'application/pdf');

  await t.test(
    "a link within a note leads to that note's own place, on its page, in a list and in a feed",
    async () => {
      const markdown =
        '[Jump](#part-two) [up](#main) [東](#東京) old[^a] new[^7]\n\n## Part two\n## Main\n## 東京\n[^a]: Ibid.\n[^7]: Op. cit.';
      const html =
        '<p id="main"><a id="fnref:1" href="#fn:1">1</a></p><ol><li id="fn:1">Ibid. <a href="#fnref:1">↩</a></li></ol>';
      const notes = [];
      for (const content of [markdown, markdown, { html }, { html }]) notes.push(await site.publish({ content }));
      const idsOf = ($) => values($, '[id]', 'id');
      for (const route of ['/', ...notes.map(({ slug }) => `/notes/${slug}`)]) {
        const $ = load(await site.text(route));
        assert.equal(new Set(idsOf($)).size, idsOf($).length, route);
        const jumps = $('.e-content a[href^="#"]').toArray();
        assert.ok(route === '/' ? jumps.length === 18 : jumps.length >= 2, route);
        for (const jump of jumps) {
          const id = decodeURIComponent(jump.attribs.href.slice(1));
          assert.equal($(jump).closest('.e-content').find(`[id="${id}"]`).length, 1, id);
        }
      }
      const page = load(await site.text(`/notes/${notes[0].slug}`));
      assert.deepEqual(
        [page('.footnote-ref').text(), values(page, '.footnotes li', 'value')],
        ['17', [undefined, '7']],
      );
      assert.equal(page('h2 > span#part-two').length, 1, 'a link from elsewhere names the heading plainly');

      for (const item of JSON.parse(await site.text('/feed.json')).items) {
        const [entry, own] = [load(item.content_html), load(await (await fetch(item.url)).text())];
        assert.ok(entry('a').length >= 2);
        for (const href of values(entry, 'a', 'href')) {
          const [url, id] = decodeURIComponent(href).split('#');
          assert.deepEqual([url, idsOf(entry).includes(id), idsOf(own).includes(id)], [item.url, true, true]);
        }
      }
    },
  );

  await t.test("no heading takes an id from the rest of the note's page", async (t) => {
    const open = await startSite(t, { COMMENT_FORM: 'true' });
    const { say, answer, page } = conversing(open);
    const properties = { content: ['Text[^1]\n\n[^1]: Ibid.'], photo: ['https://photos.example/a.jpg'] };
    const note = await open.publish(properties);
    await answer(await say(note, 'bo', 'Hi'), 'Hello');
    const ids = values(await page(note), '[id]', 'id');
    for (const id of ['main', 'responses', 'comment-form', `photo-${note.id}-1`]) assert.ok(ids.includes(id), id);

    const content = [[...properties.content, ...[...ids, 'Main course'].map((id) => `## ${id}`)].join('\n\n')];
    await updateNote(open.context, note.id, { properties: () => ({ ...properties, content }) });
    assert.deepEqual(values(await page(note), '.e-content h2 > [id]', 'id'), ['main-course']);
  });

  await t.test('code is coloured by its language, and stays the same text', async () => {
    const code = `const a = '</code><b>&amp;'; // "x"\n`;
    for (const [language, isColoured] of [
      ['js', true],
      ['TypeScript', true],
      ['rust,ignore', true],
      ['../core', false],
      ['constructor', false],
      ['', false],
    ]) {
      const $ = await shown(`\`\`\`${language}\n${code}\`\`\``);
      assert.deepEqual(
        [$('pre').text(), $('.hljs-keyword').length > 0, $('b, [style]').length],
        [code, isColoured, 0],
        language,
      );
    }
    assert.equal((await shown('```html\n<script>let a</script>\n```'))('.hljs-keyword').text(), 'let');
    assert.equal(
      (await shown(`\`\`\`js\n${'let a;\n'.repeat(8000)}\`\`\``))('pre span').length,
      0,
      'a long listing stays plain',
    );
  });

  await t.test('a file shows as what it is, however it was sent', async () => {
    for (const source of [`![clip](${film})`, { photo: film }, { video: film }]) {
      const $ = await shown(source);
      assert.deepEqual(
        [values($, 'video', 'src'), values($, 'video + a', 'href'), $('img').length],
        [[film], [film], 0],
      );
    }
    for (const source of [
      `![Menu](${paper})`,
      ...['photo', 'attachment'].map((name) => ({ [name]: { value: paper, alt: 'Menu' } })),
    ]) {
      const note = await site.publish(source);
      const $ = load(shownHtml(note, urls, 'page'));
      assert.deepEqual(
        [values($, 'a', 'href'), $('a').text(), $('img').length, note.attachments],
        [[paper], 'Menu', 0, []],
      );
    }
    assert.deepEqual(values(await shown({ photo }), 'a:has(img)', 'href'), [photo]);
    assert.deepEqual(values(await shown(`[![a](${photo})](https://a.example/)`), 'a', 'href'), ['https://a.example/']);
  });

  await t.test('a featured picture shows once, and stands for the note', async () => {
    const featured = { value: photo, alt: 'Grey stones' };
    const note = await site.publish({ content: '![b](https://a.example/b.png)', featured });
    assert.deepEqual(values(load(note.html), 'img', 'alt'), ['Grey stones', 'b']);
    assert.equal(previewImage(db, note, urls), photo);
    assert.equal((await shown({ content: `![a](${photo})`, featured }))('img').length, 1);
    assert.equal((await shown({ photo, featured }))('img').length, 1);
    assert.equal((await shown({ content: 'a', featured: 'not-imported.png' }))('img').length, 0);
  });

  await t.test('only its label shows of what is behind a warning', async () => {
    const secret = { content: 'The butler did it', summary: 'A butler', photo: { value: photo, alt: 'The butler' } };
    for (const [more, label] of [
      [{ sensitive: true }, 'Sensitive content'],
      [{ sensitive: true, name: 'The butler…' }, 'Sensitive content'],
      [{ 'content-warning': 'Spoiler', 'bookmark-of': 'https://butler.example/' }, 'Spoiler'],
    ]) {
      const note = await site.publish({ ...secret, ...more });
      assert.deepEqual([note.title, note.excerpt, previewImage(db, note, urls)], [null, label, undefined]);
      const $ = load(await site.text(`/notes/${note.slug}`));
      $('details.warning').remove();
      assert.doesNotMatch($.html(), /butler|aaaa/i);
    }
    const results = load(await site.text('/search?q=did'))('article');
    assert.equal(results.length, 3);
    assert.doesNotMatch(results.toString(), /butler/i);
  });

  await t.test('a hashtag that 1.0.0 cut short keeps that address', async () => {
    await site.publish('Будьте #здоров’я');
    for (const tag of ["здоров'я", 'здоров’я', 'здоров']) {
      assert.match(await site.text(`/tags/${tag}`), /Будьте/, tag);
      assert.match(await site.text(`/tags/${tag}/feed.xml`), /Будьте/, tag);
    }
  });
});
