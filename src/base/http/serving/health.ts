import type { FastifyInstance } from 'fastify';
import type { Context } from '../../context.js';
import { currentGeneration } from '../../db/generation.js';

export function healthRoute(app: FastifyInstance, { db, log }: Context): void {
  app.get('/health', (_request, reply) => {
    try {
      currentGeneration(db);
      return { status: 'healthy' };
    } catch (error) {
      log.error({ err: error }, 'The database cannot be read');
      return reply.code(503).send({ status: 'unhealthy' });
    }
  });
}
