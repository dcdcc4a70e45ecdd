import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import sharp from 'sharp';
import { namesIn } from '../../dist/core/media/light/folder.js';
import { rawRequest } from '../support/net.js';
import { signIn } from '../support/owner.js';
import { capturePages, launchWritable } from './fixtures.js';
import { alone, idleMib, totalMib } from './footprint.js';
import { figure, launchBare, launchStarPunk, report, scoped } from './tools.js';

/** Detail that survives scaling down, as that of foliage does, and a turn to undo, as a phone held upright leaves. */
export async function cameraPhoto(width, height) {
  const noise = { type: 'gaussian', mean: 128, sigma: 50 };
  const coarse = await sharp({ create: { width: width / 4, height: height / 4, channels: 3, noise } })
    .png()
    .toBuffer();
  const jpeg = await sharp(coarse)
    .resize(width, height)
    .withMetadata({ orientation: 6 })
    .jpeg({ quality: 92 })
    .toBuffer();
  return new File([jpeg], 'photo.jpg');
}

export async function post(owner, file) {
  const { status } = await owner.post(
    '/admin',
    { content: `A walk ${Math.random()}`, action: 'publish', file },
    { headers: { connection: 'close' } },
  );
  if (status !== 303) throw new Error(`Posting a photo gave ${status}`);
}

export async function used(t, data) {
  const photo = await cameraPhoto(4000, 3000);
  const pages = await scoped(async (inner) => capturePages(t, await launchStarPunk(inner, await data.small())));
  const bare = await alone(
    (inner) => launchBare(inner, pages),
    (server) => idleMib(server, '/home'),
  )();
  const site = await launchWritable(t, await data.small());
  const owner = await signIn(site);
  for (const route of ['/admin', '/admin/notes', '/admin/media', '/admin/settings']) await owner.text(route);
  for (let count = 0; count < 4; count++) await post(owner, photo);
  for (let count = 0; count < 4; count++) await rawRequest(site.url);
  while (namesIn(join(site.folder, 'light-photos')).filter((name) => name.length > 16).length < 4) await pause(500);
  await pause(35_000);
  const mib = totalMib(site);
  const result = `${figure(mib)} MiB, **${figure(mib / bare, 2)}** × bare (${figure(bare)} MiB)`;
  report(
    'Memory 35 s after opening the admin and posting four 12-megapixel photos',
    result,
    'at most 1.63 ×',
    mib / bare <= 1.63,
  );

  const [item] = JSON.parse((await rawRequest(`${site.url}/feed.json`)).text).items;
  const addresses = [
    /<img [^>]*?src="([^"]+)"/.exec(item.content_html)[1],
    /og:image" content="([^"]+)"/.exec((await rawRequest(item.url)).text)[1],
  ];
  const sizes = await Promise.all(addresses.map(async (url) => (await rawRequest(url)).bytes.length / 1000));
  report(
    `A 12-megapixel photo (${figure(photo.size / 1e6, 1)} MB) in a feed / in \`og:image\``,
    `**${sizes.map((size) => figure(size)).join(' / ')} KB**`,
    'under 500 KB',
    Math.max(...sizes) < 500,
  );
}

export async function peak(t, data) {
  const photo = await cameraPhoto(8000, 6000);
  const site = await launchWritable(t, await data.small(), { WORKERS: '4' });
  const owner = await signIn(site);
  let mib = 0;
  const sampler = setInterval(() => {
    mib = Math.max(mib, totalMib(site));
  }, 50);
  await Promise.all([1, 2, 3].map(() => post(owner, photo))).finally(() => clearInterval(sampler));
  const measure = `Peak memory of 4 workers, taking three 48-megapixel photos (${figure(photo.size / 1e6)} MB) at once`;
  report(measure, `**${figure(mib)} MiB**`, 'under 400 MiB', mib < 400);
}
