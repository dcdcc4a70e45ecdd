import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { findAsset } from '../../site/assets.js';

/** Its address never changes, and needs no session: a browser looks there for a new version at any time. */
export function sendServiceWorker({ db, urls }: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return reply
    .type('text/javascript; charset=utf-8')
    .header('Service-Worker-Allowed', urls.path('/admin'))
    .send(findAsset('service-worker.js', readSiteSettings(db))?.body);
}
