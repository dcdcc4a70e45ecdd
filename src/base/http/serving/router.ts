import type { FastifyBaseLogger, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../context.js';
import { requirePackage } from '../../package.js';
import { SAFE_HEADERS } from '../headers.js';
import { logRequest } from './request-log.js';

const { fastify, LogController }: typeof import('fastify') = requirePackage('fastify');

export interface Fallbacks {
  failure(context: Context, error: unknown, request: FastifyRequest, reply: FastifyReply): unknown;
  notFound(context: Context, request: FastifyRequest, reply: FastifyReply): unknown;
}

function noSchemas(): never {
  throw new Error('Routes check their own input, and have no JSON schemas');
}

/** A Fastify instance with no routes yet, but with what they all share: safe headers, the log and the proxy rule. */
export function createRouter(context: Context, { failure, notFound }: Fallbacks): FastifyInstance {
  const log: FastifyBaseLogger = context.log;
  const proxies = context.config.TRUST_PROXY;
  const app = fastify({
    loggerInstance: log,
    // Fastify's own lines hold the query string, where tokens and codes can be.
    logController: new LogController({ disableRequestLogging: true }),
    trustProxy: typeof proxies === 'number' ? proxies > 0 && ((_address, hop) => hop < proxies) : proxies,
    // Left to itself, Fastify loads its schema compilers at every start.
    schemaController: { compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas } },
    // The longest slug or tag, percent-encoded.
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 2400 },
    frameworkErrors: (error, request, reply) => failure(context, error, request, reply),
  });
  app.addHook('onRequest', (_request, reply, done) => {
    reply.headers(SAFE_HEADERS);
    done();
  });
  app.addHook('onResponse', (request, reply, done) => {
    logRequest(context.log, request.raw, reply.raw, reply.elapsedTime);
    done();
  });
  app.setErrorHandler((error, request, reply) => failure(context, error, request, reply));
  app.setNotFoundHandler((request, reply) => notFound(context, request, reply));
  return app;
}
