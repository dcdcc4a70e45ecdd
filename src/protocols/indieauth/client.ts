import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { HTML, renderView } from '../../base/http/serving/views.js';
import type { Urls } from '../../base/http/urls.js';
import { readSiteSettings } from '../../core/settings/store.js';

/** Both have one origin, so a provider that cannot read the client's metadata still accepts the redirect. */
export function clientIdentity(urls: Urls): { client_id: string; redirect_uri: string } {
  return { client_id: urls.absolute('/auth/client'), redirect_uri: urls.absolute('/auth/callback') };
}

/** What a provider shows on its consent page: JSON, or h-app markup for an older one that asks only for HTML. */
export function clientMetadata({ db, urls }: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { client_id, redirect_uri } = clientIdentity(urls);
  const metadata = {
    client_id,
    client_uri: urls.home,
    client_name: readSiteSettings(db).name,
    logo_uri: urls.absolute('/static/icon.svg'),
    redirect_uris: [redirect_uri],
  };
  const accept = request.headers.accept?.toLowerCase() ?? '';
  reply.header('Vary', 'Accept, User-Agent');
  // WordPress's plug-in asks for anything. Up to 4.4 it reads only HTML, and later it wants a type with no charset.
  if (/^WordPress\//.test(request.headers['user-agent'] ?? '')) {
    return reply.type('text/html').send(renderView('indieauth/client', metadata));
  }
  if (accept.includes('json') || !accept.includes('html')) return reply.send(metadata);
  return reply.type(HTML).send(renderView('indieauth/client', metadata));
}
