import send from '@fastify/send';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HttpError, notFound } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { isDocument, typeOfName } from '../../../core/media/formats.js';
import { lightFolder, stemOfLight } from '../../../core/media/light/folder.js';
import { findMedia, findMediaByStem } from '../../../core/media/store.js';

/** How long a proxy or CDN may serve a file unasked, and so how long a deleted one lasts there. */
export const SHARED_MEDIA_SECONDS = 120;

const HEADERS = {
  'Cache-Control': `public, max-age=31536000, s-maxage=${SHARED_MEDIA_SECONDS}, immutable`,
  // Opened by itself, a file gets no script. Without its own origin, a browser's player could not load a video.
  'Content-Security-Policy':
    "default-src 'none'; img-src 'self'; media-src 'self'; style-src 'unsafe-inline'; sandbox allow-same-origin",
  'Access-Control-Allow-Origin': '*',
};

/** A PDF can hold scripts and forms. It is saved, not opened, and a browser that does open it gives it no origin. */
const DOCUMENT_HEADERS = {
  ...HEADERS,
  'Content-Disposition': 'attachment',
  'Content-Security-Policy': "default-src 'none'; sandbox",
};

export async function serveMedia(
  { config, db, urls }: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const name = field(request.params, 'name');
  const named = typeOfName(name);
  if (!named) throw notFound();
  // A name does not tell a film from sound.
  const type = /^(audio|video)/.test(named) ? (findMedia(db, name)?.type ?? named) : named;
  const stem = stemOfLight(name);
  const root = stem ? lightFolder(config, stem) : config.mediaDir;
  const result = await send(request.raw, name, { root, cacheControl: false, contentType: false });
  const { statusCode, headers, stream } = result;
  if (result.type === 'file')
    return reply
      .code(statusCode)
      .headers({ ...headers, ...(isDocument({ type }) ? DOCUMENT_HEADERS : HEADERS) })
      .type(type)
      .send(stream);
  // A page that a browser or a CDN kept can name a light copy that is not made again yet.
  const photo = stem && statusCode === 404 && findMediaByStem(db, stem);
  if (photo) return reply.header('Cache-Control', 'no-store').redirect(urls.media((photo.screen ?? photo).name));
  if (result.type === 'directory' || statusCode === 404) throw notFound();
  if (statusCode >= 500) throw result.metadata.error;
  if (headers['Content-Range']) reply.header('Content-Range', headers['Content-Range']);
  throw new HttpError(statusCode, 'The file does not meet the range or condition in the request.');
}
