import type { FastifyInstance } from 'fastify';
import type { Context } from '../context.js';
export async function webmentionRoutes(_app: FastifyInstance, _context: Context): Promise<void> {}
export async function webmentionAdminRoutes(_app: FastifyInstance, _context: Context): Promise<void> {}
