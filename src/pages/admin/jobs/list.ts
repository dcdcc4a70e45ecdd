import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import {
  JOB_STATES,
  type JobDescription,
  type JobKind,
  type JobState,
  type JobTable,
  type Payloads,
} from '../../../base/jobs/job.js';
import { countJobs, listJobs, retryJob } from '../../../base/jobs/store.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';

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

function describe<Kind extends JobKind>(
  context: Context,
  table: JobTable,
  job: { kind: Kind; payload: Payloads[Kind] },
): JobDescription {
  return table[job.kind].describe(context, job.payload);
}

export function showJobs(
  context: Context,
  table: JobTable,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const { db, urls } = context;
  const filter = filterIn(request.query);
  const path = urls.path(`/admin/jobs?state=${filter.name}`);
  const { offset, pager } = numberedPage(request, path, countJobs(db, filter.states));
  return adminPage(context, request, reply, 'admin/jobs', {
    title: 'Deliveries',
    state: filter.name,
    filters: FILTERS.map((each) => ({ ...each, count: countJobs(db, each.states) })),
    jobs: listJobs(db, filter.states, PAGE_SIZE, offset).map((job) => ({ ...job, ...describe(context, table, job) })),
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
