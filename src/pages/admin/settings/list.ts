import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { adminPage } from '../frame/page.js';
import { SETTINGS_GROUPS } from '../frame/settings-groups.js';

export function listSettings(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const groups = SETTINGS_GROUPS.map(({ title, pages }) => ({
    title,
    pages: pages.filter(({ isServed }) => isServed?.(context.config) ?? true),
  }));
  return adminPage(context, request, reply, 'admin/settings', { title: 'Settings', groups });
}
