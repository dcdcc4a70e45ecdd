import assert from 'node:assert/strict';
import { THEMES } from '../../dist/core/settings/store.js';
import { updateSiteSettings } from '../../dist/core/update-settings.js';
import { testInEachEngine } from '../support/engines.js';
import { startSite } from '../support/site.js';

/** In the page: how far the text in an element is from that element's right edge. */
function gapAtRight(selector) {
  const element = document.querySelector(selector);
  const range = new Range();
  range.selectNodeContents(element.querySelector('span') ?? element);
  return element.getBoundingClientRect().right - range.getBoundingClientRect().right;
}

testInEachEngine(
  'Arabic starts at the right in the admin’s lists, and English in it keeps its italics',
  async (t, tab) => {
    const site = await startSite(t);
    await site.publish('قرأت *Moby-Dick* أمس', { slug: 'book' });
    await tab.signIn(site);
    await tab.goto(`${site.url}/admin/notes`);
    assert.ok((await tab.run(gapAtRight, '.gist > [dir]')) < 2);

    for (const theme of THEMES) {
      await updateSiteSettings(site.context.db, { theme, language: 'ar' });
      await tab.goto(`${site.url}/notes/book`);
      assert.equal(
        await tab.run(() => getComputedStyle(document.querySelector('.e-content em')).fontStyle),
        'italic',
        theme,
      );
    }
  },
);
