import type { FastifyReply } from 'fastify';
import type { Context } from '../../../base/context.js';
import { toCsv } from '../../../base/csv.js';
import { HttpError } from '../../../base/http/errors.js';
import { publicJson } from '../../../base/public-json.js';
import { MEMORY_SPAN_MS } from '../../../operations/monitoring/measurements.js';
import type { Monitor } from '../../../operations/monitoring/monitor.js';
import { mergeReports, type Report } from '../../../operations/monitoring/report.js';
import { adminPage } from '../frame/page.js';

export type DashboardFormat = 'html' | 'json' | 'csv';

const MIB = 1024 * 1024;

const number = (value: number, digits = 0): string => value.toLocaleString('en', { maximumFractionDigits: digits });

const FORMAT = {
  number,
  ms: (ms: number): string => `${number(ms, ms < 1 ? 2 : ms < 100 ? 1 : 0)} ms`,
  bytes(bytes: number): string {
    if (Math.abs(bytes) >= MIB) return `${number(bytes / MIB, 1)} MiB`;
    return Math.abs(bytes) >= 1024 ? `${number(bytes / 1024, 1)} KiB` : `${number(bytes)} B`;
  },
  span(seconds: number): string {
    if (seconds < 120) return `${number(seconds)} s`;
    if (seconds < 7200) return `${number(seconds / 60)} min`;
    return seconds < 172_800 ? `${number(seconds / 3600, 1)} h` : `${number(seconds / 86_400, 1)} days`;
  },
};

/** Points in a box of 900 by 200, from zero up to a round ceiling. The last sample is drawn on to the present. */
function memoryGraph({ samples, rss }: Report['memory']): { points: string[]; ceiling: number } {
  const now = Date.now();
  const all = [...samples.filter(({ time }) => time >= now - MEMORY_SPAN_MS), { time: now, rss }];
  const ceiling = Math.ceil((Math.max(...all.map((sample) => sample.rss)) * 1.1) / (50 * MIB)) * 50 * MIB;
  const points = all.map((sample) => {
    const x = 900 * (1 - (now - sample.time) / MEMORY_SPAN_MS);
    return `${x.toFixed(1)},${(200 * (1 - sample.rss / ceiling)).toFixed(1)}`;
  });
  return { points, ceiling };
}

function csvOf({ routes, operations, queries }: Report): string {
  const header = ['kind', 'name', 'count', 'average_ms', 'p99_ms', 'max_ms', 'average_bytes', 'average_memory_change'];
  const rows = [...routes, ...operations, ...queries].map((row) => {
    const figures = [row.count, row.averageMs, row.p99Ms, row.maxMs, row.averageBytes, row.averageMemoryChange];
    return [row.kind, row.name, ...figures.map((figure) => Number(figure.toFixed(3)))];
  });
  return toCsv([header, ...rows]);
}

export async function sendDashboard(
  context: Context,
  monitor: Monitor | undefined,
  reply: FastifyReply,
  format: DashboardFormat,
): Promise<FastifyReply> {
  const report = monitor && mergeReports(context, await monitor.gather());
  if (format === 'html') {
    const { config } = context;
    const data = { report, config, format: FORMAT, graph: report && memoryGraph(report.memory) };
    return adminPage(context, reply.request, reply, 'admin/performance', {
      title: 'Performance',
      styles: ['performance.css'],
      ...data,
    });
  }
  if (!report) throw new HttpError(404, 'Monitoring is off. Set STARPUNK_PERF_MONITORING_ENABLED=true and restart.');
  reply.header('Content-Disposition', `attachment; filename="performance.${format}"`);
  if (format === 'json') return reply.type('application/json; charset=utf-8').send(publicJson(report));
  return reply.type('text/csv; charset=utf-8').send(csvOf(report));
}
