import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { assetPath } from '../../site/assets.js';

/** Android matches a share by type, and desktop systems by extension. */
const SHARED_FILES = [
  ...['image/*', 'video/*', 'audio/*', 'application/pdf'],
  ...['.jpg', '.jpeg', '.png', '.gif', '.webp', '.avif', '.heic', '.mp4', '.mov', '.webm', '.mp3', '.m4a', '.pdf'],
];

/** What lets a browser install the admin. It is asked for without cookies, and holds nothing that is not public. */
export function sendManifest({ db, urls }: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const site = readSiteSettings(db);
  const icon = (side: number, purpose: string): object => ({
    src: assetPath(urls, site, `app-icon-${side}.png`),
    sizes: `${side}x${side}`,
    type: 'image/png',
    purpose,
  });
  return reply.type('application/manifest+json').send({
    id: urls.path('/admin'),
    name: site.name,
    start_url: urls.path('/admin'),
    // The whole site, so that signing in and looking at a note stay in the app.
    scope: urls.path('/'),
    display: 'standalone',
    icons: [icon(192, 'any'), icon(512, 'any'), icon(512, 'maskable')],
    share_target: {
      action: urls.path('/auth/share'),
      method: 'POST',
      enctype: 'multipart/form-data',
      params: { title: 'title', text: 'text', url: 'url', files: [{ name: 'file', accept: SHARED_FILES }] },
    },
  });
}
