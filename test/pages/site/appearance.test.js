import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import test from 'node:test';
import { gzipSync } from 'node:zlib';
import { load } from 'cheerio';
import sharp from 'sharp';
import { readSiteSettings, THEMES } from '../../../dist/core/settings/store.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { accentCss } from '../../../dist/pages/site/accent.js';
import { photo } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { signIn } from '../../support/owner.js';
import { startPeer } from '../../support/peer.js';
import { startSite } from '../../support/site.js';

const stylesIn = (html) =>
  load(html)('[rel=stylesheet]')
    .toArray()
    .map(({ attribs }) => attribs.href);
const namesOf = (styles) => styles.map((href) => /([^/]+)\?/.exec(href)[1]);

function contrast(...colours) {
  const [one, other] = colours.map((hex) => {
    const digits = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
    const linear = [...Buffer.from(digits.slice(1), 'hex')].map((c) =>
      c <= 10 ? c / 3294.6 : ((c + 14.025) / 269.025) ** 2.4,
    );
    return 0.05 + 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2];
  });
  return Math.max(one / other, other / one);
}

/** The colours that style sheets give in light and in dark. */
function palettes(css) {
  const [light, dark] = [{}, {}];
  for (const [, isDark, block] of css.matchAll(/(dark\)\{)?:root\{(.*?)\}/g)) {
    const colours = Object.fromEntries([...block.matchAll(/--([\w-]+):(#\w+)/g)].map(([, ...pair]) => pair));
    Object.assign(dark, colours);
    if (!isDark) Object.assign(light, colours);
  }
  return [light, dark];
}

test('themes', async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const owner = await signIn(site);

  await t.test('a preview saves nothing, has notes to show on a new site, and is the owner’s only', async () => {
    const route = '/admin/appearance/preview?theme=console&accent=%230a7d55';
    const html = await owner.text(route);
    assert.deepEqual(namesOf(stylesIn(html)), ['theme-console.css', 'accent-0a7d55.css']);
    assert.equal(load(html)('.entry').length, 2);
    const tried = await owner.post('/admin/appearance', { theme: 'stream', accent: '#2563eb', preview: '1' });
    assert.match(await tried.text(), /theme=stream&amp;accent=%232563eb/);
    assert.deepEqual(namesOf(stylesIn(await site.text('/'))), ['site.css']);
    assert.equal((await site.request(route)).status, 303);
  });

  await t.test('a look is saved or refused whole, and the owner’s CSS comes last', async () => {
    await updateSiteSettings(db, { css: ':root { --accent: teal }' });
    await owner.post('/admin/appearance', { theme: 'gazette', accent: 'own', colour: '#FFEE00' });
    for (const look of [{ theme: '../site' }, { theme: 'stream', accent: 'red;}' }]) {
      assert.equal((await owner.post('/admin/appearance', look)).status, 400);
    }
    assert.deepEqual(namesOf(stylesIn(await site.text('/'))), ['theme-gazette.css', 'accent-ffee00.css', 'custom.css']);
    await owner.post('/admin/settings', { name: 'Renamed' });
    assert.equal(readSiteSettings(db).theme, 'gazette');
  });

  const note = (n) => site.publish(`Note ${n}: ${crypto.randomUUID()} ${crypto.randomUUID()} #t${n}`);
  await Promise.all(Array.from({ length: 20 }, (_, n) => note(n)));
  for (const theme of THEMES) {
    await t.test(`${theme}: a home page of 20 notes is under 10 KB gzipped, and any accent is readable`, async () => {
      await updateSiteSettings(db, { theme, css: '' });
      const html = await site.text('/');
      const sheets = await Promise.all(stylesIn(html).map((href) => site.text(href)));
      const bytes = [html, ...sheets].reduce((sum, text) => sum + gzipSync(text).length, 0);
      assert.ok(bytes < 10_000, `${bytes} bytes`);

      for (const accent of ['', '000000', 'ffffff', 'ffee00', '0000ff', 'ff0000', '00ff00', '808080']) {
        for (const colours of palettes(sheets[0] + (accent && accentCss(accent)))) {
          for (const name of ['paper', 'raised', 'sunken', 'on-accent']) {
            assert.ok(contrast(colours.accent, colours[name]) >= 4.5, `${colours.accent} on ${name} ${colours[name]}`);
          }
        }
      }
    });
  }
});

test('the icon follows the avatar, and an uploaded avatar a change of BASE_URL', async (t) => {
  const site = await startSite(t);
  const { db, urls } = site.context;
  const iconHref = async () => load(await site.text('/'))('[rel=icon]').attr('href');
  const iconSize = async (at = site) => {
    const { format, width, height } = await sharp(await (await at.request('/favicon.ico')).arrayBuffer()).metadata();
    return `${format} ${width}x${height}`;
  };
  assert.equal((await site.request('/favicon.ico')).headers.get('location'), await iconHref());

  const peer = await startPeer(t, { '/me.jpg': { body: await photo({ width: 80, height: 50 }) } });
  await updateSiteSettings(db, { avatar: `${peer.url}/me.jpg` });
  assert.deepEqual(await Promise.all([iconSize(), iconSize()]), ['png 50x50', 'png 50x50']);
  const first = await iconHref();
  assert.match(first, /^\/favicon\.ico\?v=/);
  await updateSiteSettings(db, { avatar: `${peer.url}/missing.jpg` });
  for (const _ of [1, 2]) assert.equal((await site.request('/favicon.ico')).status, 302);
  assert.deepEqual(
    peer.requests.map(({ path }) => path),
    ['/me.jpg', '/missing.jpg'],
  );

  const { variants } = await saveMedia(site.context, Readable.from([await photo({ width: 900, height: 600 })]));
  await updateSiteSettings(db, { avatar: urls.media(variants[0].name) });
  assert.notEqual(await iconHref(), first);
  const moved = await startSite(t, { DATA_DIR: site.env.DATA_DIR, BASE_URL: 'https://new.example/b/' });
  const $ = load(await moved.text('/'));
  const address = `https://new.example/b/media/${variants[0].name}`;
  assert.deepEqual([$('.avatar').attr('src'), $('[property="og:image"]').attr('content')], [address, address]);
  assert.equal($('.masthead nav a').attr('href'), '/b/archive');
  assert.equal(await iconSize(moved), 'png 96x96');
});
