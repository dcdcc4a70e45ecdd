import type { FastifyReply, FastifyRequest } from 'fastify';
import { numberedPage, PAGE_SIZE } from '../admin/numbered-pages.js';
import { adminPage, redirectWithNotice } from '../admin/page.js';
import type { Context } from '../context.js';
import { field } from '../http/fields.js';
import { tagRoute } from '../http/urls.js';
import { JOB_STATES, type JobState } from './job.js';
import { countJobs, type ListedJob, listJobs, retryJob } from './store.js';

interface Filter {
  name: string;
  label: string;
  states: readonly JobState[];
}

const ALL: Filter = { name: 'all', label: 'All', states: JOB_STATES };
const FILTERS: Filter[] = [
  ALL,
  { name: 'waiting', label: 'Waiting', states: ['waiting', 'running'] },
  { name: 'failed', label: 'Failed', states: ['failed'] },
  { name: 'done', label: 'Done', states: ['done'] },
  { name: 'skipped', label: 'Skipped', states: ['skipped'] },
];

function filterIn(source: unknown): Filter {
  return FILTERS.find(({ name }) => name === field(source, 'state')) ?? ALL;
}

/** What a job is, the page that it is about, and the note on this side. */
function describe({ urls }: Context, job: ListedJob): { what: string; url: string; note?: string } {
  switch (job.kind) {
    case 'send-webmention':
      return { what: 'Webmention to', url: job.payload.target, note: urls.note(job.payload.slug) };
    case 'verify-webmention':
      return { what: 'Webmention from', url: job.payload.source, note: job.payload.target };
    case 'ping-hub':
      return { what: 'Hub ping for', url: job.payload.tag ? urls.absolute(tagRoute(job.payload.tag)) : urls.home };
  }
}

export function showJobs(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { db, urls } = context;
  const filter = filterIn(request.query);
  const path = urls.path(`/admin/jobs?state=${filter.name}`);
  const { offset, pager } = numberedPage(request, path, countJobs(db, filter.states));
  return adminPage(context, request, reply, 'admin/jobs', {
    title: 'Deliveries',
    styles: ['mentions.css'],
    state: filter.name,
    filters: FILTERS.map((each) => ({ ...each, count: countJobs(db, each.states) })),
    jobs: listJobs(db, filter.states, PAGE_SIZE, offset).map((job) => ({ ...job, ...describe(context, job) })),
    pager,
  });
}

export async function retry(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { db } = context;
  const isQueued = await db.write(() => retryJob(db, Number(field(request.params, 'id'))));
  return redirectWithNotice(
    context,
    reply,
    `/admin/jobs?state=${filterIn(request.body).name}`,
    isQueued ? 'It will be tried in a moment.' : { text: 'That one is under way, or no longer here.', tone: 'warning' },
  );
}
