import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import type { Monitor } from '../../../operations/monitoring/monitor.js';

/** Each look makes every worker send all that it has measured. */
export const DASHBOARD_LOOKS_PER_MINUTE = 30;

export function performanceRoutes(admin: FastifyInstance, context: Context, monitor: Monitor | undefined): void {
  if (!context.config.STARPUNK_PERF_DASHBOARD_ENABLED) return;
  // After the guard, so that strangers cannot use up the owner's share.
  const rateLimit = { max: DASHBOARD_LOOKS_PER_MINUTE, timeWindow: 60_000, hook: 'preHandler' } as const;
  for (const format of ['html', 'json', 'csv'] as const) {
    admin.get(
      format === 'html' ? '/performance' : `/performance.${format}`,
      { config: { rateLimit } },
      async (_request, reply) => (await import('./dashboard.js')).sendDashboard(context, monitor, reply, format),
    );
  }
}
