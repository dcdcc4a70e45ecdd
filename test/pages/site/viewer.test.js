import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import test from 'node:test';
import { load } from 'cheerio';
import { photo } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { startSite } from '../../support/site.js';

test('the viewer', async (t) => {
  const site = await startSite(t);
  const url = site.context.urls.media((await saveMedia(site.context, Readable.from([await photo()]))).name);
  const image = (alt) => `![${alt}](${url})`;
  const pageOf = async (source) => load(await site.text(`/notes/${(await site.publish(source)).slug}`));
  /** The alt texts that Next leads through, from the photo with this one. */
  function seenFrom($, alt) {
    const seen = [];
    let slide = $($(`.zoom:has([alt="${alt}"])`).attr('href'));
    for (; slide.length > 0; slide = $(slide.find('.next').attr('href'))) {
      seen.push(slide.find('img').attr('alt'));
      assert.equal($(slide.find('.close').attr('href')).prev().attr('alt'), seen.at(-1));
    }
    return seen;
  }

  await t.test('a page without photos has nothing of it', async () => {
    await site.publish('Only words');
    assert.doesNotMatch(await site.text('/'), /viewer\.css|lightbox/);
  });

  await t.test("it leads through one note's photos, on its page and in lists", async () => {
    await site.publish(image('Earlier'));
    const content = `${image('One')}\n\n${image('<b> & \\"two\\" $&')}`;
    const page = await pageOf({ content, photo: { value: 'https://a.example/a.jpg', alt: 'Three' } });
    for (const $ of [page, load(await site.text('/'))]) {
      assert.deepEqual(seenFrom($, 'One'), ['One', '<b> & "two" $&', 'Three']);
      assert.equal($('link[href*="viewer.css"]').length, 1);
      assert.equal($('.h-entry .lightbox, script').length, 0);
    }
    assert.equal(page('.lightbox p a').attr('href'), url);
    for (const feed of ['xml', 'atom', 'json'])
      assert.doesNotMatch(await site.text(`/feed.${feed}`), /lightbox|#photo-/);
  });

  await t.test('a link stays that link, and a badge is no photo', async () => {
    const $ = await pageOf(`[${image('Linked')}](https://a.example/) <img src="https://a.example/b.png" width="20">`);
    assert.equal($('[alt=Linked]').parent().attr('href'), 'https://a.example/');
    assert.equal($('.zoom, .lightbox').length, 0);
  });

  await t.test('it leads into no fold', async () => {
    const $ = await pageOf(`${image('A')}\n\n<details>\n\n${image('B')} ${image('C')}\n\n</details>\n\n${image('D')}`);
    assert.deepEqual([...seenFrom($, 'A'), ...seenFrom($, 'B')], ['A', 'D', 'B', 'C']);
  });
});
