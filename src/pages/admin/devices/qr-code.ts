import type { FastifyReply, FastifyRequest } from 'fastify';
import { renderSVG } from 'uqr';
import type { Context } from '../../../base/context.js';
import { createSignInLink, LINK_LIFETIME_MS } from '../../../core/sessions/links.js';
import { requireSession } from '../../../core/sessions/session.js';
import { adminPage } from '../frame/page.js';

export async function showQrCode(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const link = await createSignInLink(context, requireSession(request).id);
  // Scanners need the white margin, also in the dark theme.
  const svg = renderSVG(link, { ecc: 'M', border: 4 });
  return adminPage(context, request, reply, 'admin/sign-in-code', {
    title: 'Sign in another device',
    styles: ['devices.css'],
    link,
    image: `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`,
    minutes: LINK_LIFETIME_MS / 60_000,
    isLocal: /^(127\.[\d.]+|\[::1\]|(.*\.)?localhost)$/.test(new URL(link).hostname),
  });
}
