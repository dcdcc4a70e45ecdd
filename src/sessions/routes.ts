import type { FastifyInstance } from 'fastify';
import type { Context } from '../context.js';
export async function authRoutes(_app: FastifyInstance, _context: Context): Promise<void> {}
