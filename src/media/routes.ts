import type { FastifyInstance } from 'fastify';
import type { Context } from '../context.js';
export async function mediaRoutes(_app: FastifyInstance, _context: Context): Promise<void> {}
