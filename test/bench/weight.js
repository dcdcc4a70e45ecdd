import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import sharp from 'sharp';
import { makeLightCopies } from '../../dist/core/media/light/making.js';
import { launchChromium } from '../support/chromium.js';
import { defer } from '../support/cleanup.js';
import { tempFolder } from '../support/folders.js';
import { saveMedia } from '../support/media.js';
import { openSite } from '../support/site.js';
import { figure, launchStarPunk, report, scoped, timed } from './tools.js';

const COUNT = 6;
/** The phone of Lighthouse's mobile run. */
const PHONE = { viewport: { width: 412, height: 823 }, deviceScaleFactor: 1.75, isMobile: true };

/** Clouds of noise at three scales, since a photo has less detail the finer one looks. */
async function generatedPhoto() {
  const [width, height] = [4000, 3000];
  const layer = async (cell, sigma) => {
    const noise = { type: 'gaussian', mean: 128, sigma };
    const small = sharp({ create: { width: width / cell, height: height / cell, channels: 3, noise } }).png();
    return sharp(await small.toBuffer())
      .resize(width, height)
      .jpeg()
      .toBuffer();
  };
  const details = [await layer(40, 20), await layer(8, 8)].map((input) => ({ input, blend: 'overlay' }));
  return sharp(await layer(500, 60))
    .composite(details)
    .jpeg({ quality: 92 })
    .toBuffer();
}

function photosToPost() {
  const { PHOTOS } = process.env;
  if (!PHOTOS) return Promise.all(Array.from({ length: COUNT }, generatedPhoto));
  const names = readdirSync(PHOTOS).filter((name) => /\.(jpe?g|heic)$/i.test(name));
  return names.slice(0, COUNT).map((name) => readFileSync(join(PHOTOS, name)));
}

/** The KiB that a phone takes to scroll through the home page: of photos, and of all else. */
async function weighHome(t, browser, DATA_DIR) {
  const { url } = await launchStarPunk(t, DATA_DIR);
  const page = await (await browser.newContext(PHONE)).newPage();
  // By the name that its links have: a page is not told the size of what comes from another origin.
  await page.goto(url.replace('127.0.0.1', 'localhost'));
  for (const image of await page.locator('.h-feed img').all()) {
    await image.scrollIntoViewIfNeeded();
    await image.evaluate((element) => element.decode());
  }
  const entries = await page.evaluate(() =>
    performance.getEntries().map(({ name, transferSize = 0 }) => [name, transferSize]),
  );
  const total = (isPhoto) =>
    entries.reduce((sum, [name, size]) => sum + (name.includes('/media/') === isPhoto ? size : 0), 0);
  return [total(true) / 1024, total(false) / 1024];
}

export async function weight(t) {
  const DATA_DIR = tempFolder(t);
  const { context, publish } = await openSite(t, { DATA_DIR });
  for (const bytes of await photosToPost()) {
    const { name } = await saveMedia(context, Readable.from([bytes]));
    await publish({ content: 'A walk by the river, before the rain.', photo: context.urls.media(name) });
  }
  const browser = await launchChromium();
  defer(t, () => browser.close());
  // A server begins to make the copies only after some seconds.
  const [jpeg] = await scoped((inner) => weighHome(inner, browser, DATA_DIR));
  const ms = await timed(() => makeLightCopies(context, () => false));
  const [light, rest] = await scoped((inner) => weighHome(inner, browser, DATA_DIR));
  const result = `${figure(light)} KiB, **${figure(light / jpeg, 2)}** × its JPEGs (${figure(jpeg)} KiB); all else ${figure(rest)} KiB`;
  report('The six photos of a home page, on a phone', result, 'at most 0.4 ×', light / jpeg <= 0.4);
  report("Making a photo's light copies, in the background", `**${figure(ms / COUNT / 1000, 1)} s**`);
}
