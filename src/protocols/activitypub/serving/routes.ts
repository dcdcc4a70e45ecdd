import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HttpError, notFound, reportFailure } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { lazyHandlers, onFirstUse } from '../../../base/http/serving/lazy.js';
import type { ResponseCache } from '../../../base/http/serving/response-cache.js';
import { isListedAt } from '../../../core/notes/listing/lists.js';
import { formatCursor, parseCursor } from '../../../core/notes/listing/paging.js';
import { federates } from '../../../core/settings/fediverse.js';
import { postRoute, ROUTES } from '../addresses.js';
import { MAX_ACTIVITY_BYTES, spend } from '../incoming/limits.js';
import { logRefusal } from '../incoming/refusals.js';
import { actorDocument } from '../outgoing/actor.js';
import { countFollowed } from '../stored/follow-requests.js';
import { countFollowers } from '../stored/followers.js';
import { ACTIVITY_JSON, type Document, serialize } from '../vocabulary.js';
import { countListed, isOwnResource, NODEINFO, nodeInfo, nodeInfoLinks, subjectOf, webFinger } from './discovery.js';

/** Apps that run in a browser read these from other origins. */
const HEADERS = { 'Access-Control-Allow-Origin': '*' };

const posts = onFirstUse(() => import('./posts.js'));
const replies = onFirstUse(() => import('./replies.js'));

function documentRoutes(app: FastifyInstance, context: Context, cache: ResponseCache): void {
  function send(reply: FastifyReply, key: string | undefined, type: string, build: () => string | undefined): void {
    const isFound = cache.serve(reply, key, () => {
      // It may have been turned off since the request was routed, and what is built here is kept.
      const body = federates(context) ? build() : undefined;
      return body === undefined ? undefined : { type: `${type}; charset=utf-8`, body, headers: HEADERS };
    });
    if (!isFound) throw notFound();
  }
  const sendDocument = (reply: FastifyReply, key: string | undefined, build: () => Document | undefined): void =>
    send(reply, key, ACTIVITY_JSON, () => {
      const document = build();
      return document && serialize(document);
    });
  const json = (route: string, type: string, build: (context: Context) => object): unknown =>
    app.get(route, (_request, reply) => send(reply, route, type, () => JSON.stringify(build(context))));
  const collection = (route: string, properties: Document): Document => ({
    id: context.urls.absolute(route),
    type: 'OrderedCollection',
    ...properties,
  });

  app.get('/.well-known/webfinger', (request, reply) => {
    const resource = field(request.query, 'resource');
    if (!resource) throw new HttpError(400, 'Name a "resource".');
    if (!isOwnResource(context, resource)) throw notFound();
    const key = `/.well-known/webfinger?resource=${subjectOf(context)}`;
    send(reply, key, 'application/jrd+json', () => JSON.stringify(webFinger(context)));
  });
  json('/.well-known/nodeinfo', 'application/json', nodeInfoLinks);
  json(NODEINFO.route, `application/json; profile="${NODEINFO.schema}#"`, nodeInfo);

  const simple: Record<string, () => Document> = {
    [ROUTES.actor]: () => actorDocument(context),
    [ROUTES.outbox]: () =>
      collection(ROUTES.outbox, { totalItems: countListed(context), first: context.urls.absolute(ROUTES.latest) }),
    // Who follows the site, and whom it follows, is for the owner to know.
    [ROUTES.followers]: () => collection(ROUTES.followers, { totalItems: countFollowers(context.db) }),
    [ROUTES.following]: () => collection(ROUTES.following, { totalItems: countFollowed(context.db) }),
    [ROUTES.inbox]: () => collection(ROUTES.inbox, { totalItems: 0, orderedItems: [] }),
  };
  for (const [route, build] of Object.entries(simple)) {
    app.get(route, (_request, reply) => sendDocument(reply, route, build));
  }

  app.get(ROUTES.featured, async (_request, reply) => {
    const { pinnedIds } = await posts();
    sendDocument(reply, ROUTES.featured, () => {
      const orderedItems = pinnedIds(context);
      return collection(ROUTES.featured, { totalItems: orderedItems.length, orderedItems });
    });
  });
  app.get(`${ROUTES.outbox}/:page`, async (request, reply) => {
    const { outboxPage } = await posts();
    const page = field(request.params, 'page');
    const before = parseCursor(page);
    // Only pages that can be cached are built, because building one is slow.
    if (before ? formatCursor(before) !== page || !isListedAt(context.db, before) : page !== 'latest') throw notFound();
    sendDocument(reply, `${ROUTES.outbox}/${page}`, () => outboxPage(context, before));
  });
  app.get(postRoute(':id'), async (request, reply) => {
    const { postDocument } = await posts();
    const id = field(request.params, 'id');
    sendDocument(reply, postRoute(id), () => postDocument(context, id));
  });
  // Not kept: they change with each response, and take one look at an index.
  app.get(`${postRoute(':id')}/replies`, async (request, reply) => {
    const { repliesCollection } = await replies();
    sendDocument(reply, undefined, () => repliesCollection(context, field(request.params, 'id')));
  });
  app.get(`${postRoute(':id')}/replies/:page(^[1-9]\\d{0,5}$)`, async (request, reply) => {
    const { repliesPage } = await replies();
    const [id, page] = [field(request.params, 'id'), Number(field(request.params, 'page'))];
    sendDocument(reply, undefined, () => repliesPage(context, id, page));
  });
  app.get(`${ROUTES.quotes}/:id`, async (request, reply) => {
    const { quoteAuthorization } = await posts();
    sendDocument(reply, undefined, () => quoteAuthorization(context, field(request.params, 'id')));
  });
}

/** Give it a scope of its own: it reads bodies and reports errors in its own way. */
export function fediverseRoutes(app: FastifyInstance, context: Context, cache: ResponseCache): void {
  // A signature vouches for the bytes, whatever their type is said to be.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  app.setErrorHandler((error, _request, reply) => {
    const message = reportFailure(reply, error);
    if (reply.statusCode === 429) reply.header('Retry-After', '60');
    // With it, GoToSocial spends all its tries in under a minute. Left to itself, it spreads them over four.
    if (reply.statusCode === 503) reply.removeHeader('Retry-After');
    reply.headers(HEADERS).send({ error: message });
  });

  documentRoutes(app, context, cache);
  // Where Mastodon has its profiles, and so where a handle is linked to.
  app.get('/@:username', (_request, reply) => reply.redirect(context.urls.home, 302));
  const onRequest = async ({ ip }: FastifyRequest): Promise<void> => spend(context, 'requests', ip);
  const inbox = lazyHandlers(context, () => import('../incoming/inbox.js'));
  const onError = async (request: FastifyRequest, _reply: FastifyReply, error: Error): Promise<void> =>
    logRefusal(context, request, error);
  app.post(ROUTES.inbox, { bodyLimit: MAX_ACTIVITY_BYTES, onRequest, onError }, inbox('receiveActivity'));
  const followers = lazyHandlers(context, () => import('./your-followers.js'));
  app.get(ROUTES.yourFollowers, { onRequest }, followers('sendYourFollowers'));
}
