import { createReadStream } from 'node:fs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { notFound } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { isSigned } from '../../../core/reader/pictures/address.js';
import { formatOf } from '../../../core/reader/pictures/format.js';
import { obtainPicture } from '../../../core/reader/pictures/store.js';

const PICTURE_HEADERS = {
  'Cache-Control': 'private, max-age=604800, immutable',
  'Content-Security-Policy':
    "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'; sandbox allow-same-origin",
  'Cross-Origin-Resource-Policy': 'same-origin',
};

export async function sendPicture(context: Context, { query }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const [url, size] = [field(query, 'url'), field(query, 'size')];
  if (!isSigned(context, url, size, field(query, 'signature'))) throw notFound();
  const path = await obtainPicture(context, { url, size });
  const type = path && (await formatOf(path))?.type;
  if (!path || !type) return reply.code(404).send('This picture could not be fetched. Look for it on the post’s page.');
  // An SVG still shows in a page, but never opens as one.
  if (type === 'image/svg+xml') reply.header('Content-Disposition', 'attachment; filename="drawing.svg"');
  return reply.headers(PICTURE_HEADERS).type(type).send(createReadStream(path));
}
