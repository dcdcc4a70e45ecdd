import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../context.js';

export type Handler = (context: Context, request: FastifyRequest, reply: FastifyReply) => unknown;

type RouteHandler = (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>;
type HandlerName<Module> = { [Name in keyof Module]: Module[Name] extends Handler ? Name : never }[keyof Module];

/** Makes route handlers from a module that loads on first use, so that a worker which only serves readers stays small. */
export function lazyHandlers<Module>(
  context: Context,
  load: () => Promise<Module>,
): (name: HandlerName<Module>) => RouteHandler {
  let loading: Promise<Module> | undefined;
  return (name) => async (request, reply) => {
    loading ??= load();
    return ((await loading)[name] as Handler)(context, request, reply);
  };
}
