import type { IncomingMessage } from 'node:http';
import type { onRequestHookHandler } from 'fastify';
import type { Context } from '../../base/context.js';
import { prefersActivityPub } from '../../base/http/serving/accept.js';
import { findNoteByRoute } from '../../core/notes/addresses.js';
import { alternatesOf } from '../../core/notes/alternates.js';
import { mayBePermalink } from './page-paths.js';

const HOME = /^\/(\?|$)/;

/** Whether a request asks for the home page or a permalink as ActivityPub. */
export function isForAlternate(request: IncomingMessage): boolean {
  const { url = '' } = request;
  return prefersActivityPub(request) && (HOME.test(url) || mayBePermalink(url));
}

function alternateAt(context: Context, route: string): string | undefined {
  const note = findNoteByRoute(context, route);
  const alternates = note || HOME.test(route) ? alternatesOf(context, note) : [];
  return alternates.find(({ type }) => type === 'application/activity+json')?.href;
}

/**
 * Leads such a request to the document that the page links to. Like every redirect it is `no-store`, so no cache can
 * hand it to a browser. Where there is no document, the answer is everyone's.
 */
export function redirectToAlternate(context: Context): onRequestHookHandler {
  return (request, reply, done) => {
    const url = isForAlternate(request.raw) && alternateAt(context, request.url);
    if (url) reply.headers({ Vary: 'Accept', 'Access-Control-Allow-Origin': '*' }).redirect(url, 302);
    else done();
  };
}
