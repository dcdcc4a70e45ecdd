import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../context.js';

export type Handler = (context: Context, request: FastifyRequest, reply: FastifyReply) => unknown;

type RouteHandler = (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>;
type HandlerName<Module> = { [Name in keyof Module]: Module[Name] extends Handler ? Name : never }[keyof Module];

/** Remembers what is loaded late. That is worth it even for an import, because Node resolves its path anew each time. */
export function onFirstUse<Loaded>(load: () => Loaded): () => Loaded {
  let loading: Loaded | undefined;
  return () => {
    loading ??= load();
    return loading;
  };
}

/** Makes route handlers from a module that loads on first use, so that a worker which only serves readers stays small. */
export function lazyHandlers<Module>(
  context: Context,
  load: () => Promise<Module>,
): (name: HandlerName<Module>) => RouteHandler {
  const module = onFirstUse(load);
  return (name) => async (request, reply) => ((await module())[name] as Handler)(context, request, reply);
}
