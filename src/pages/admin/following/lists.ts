import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { notFound } from '../../../base/http/errors.js';
import { counted } from '../../../base/quantities.js';
import { listSources } from '../../../core/following/store.js';
import { askUnasked, followList, summaryOf } from '../../../operations/following/lists.js';
import type { Line } from '../../../operations/transfer/following/line.js';
import { readList } from '../../../operations/transfer/following/reading.js';
import { LIST_FILES } from '../../../operations/transfer/following/writing.js';
import { reportProblem } from '../frame/failure.js';
import { redirectWithNotice } from '../frame/page.js';
import { readParts } from '../frame/submission.js';
import { ROUTE, showFollowing } from './page.js';

export function downloadList({ db }: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const file = LIST_FILES.find(({ name }) => request.routeOptions.url?.endsWith(name));
  if (!file) throw notFound();
  reply.type(`${file.type}; charset=utf-8`).header('Content-Disposition', `attachment; filename="${file.name}"`);
  return reply.send(file.write(listSources(db, file.kind)));
}

async function uploadedList(request: FastifyRequest): Promise<Line[]> {
  let lines: Line[] | undefined;
  const { failure } = await readParts(request, async (name, stream) => {
    lines ??= await readList(name, stream);
  });
  // A browser shows no answer until its upload has been taken.
  request.raw.resume();
  if (failure || !lines) throw failure ?? new InvalidInput('list', 'Choose a file first.');
  return lines;
}

export async function importList(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  try {
    const outcome = await followList(context, await uploadedList(request));
    return showFollowing(context, request, reply, {
      report: { summary: summaryOf(outcome), failures: outcome.failures },
    });
  } catch (error) {
    return showFollowing(context, request, reply, { problem: reportProblem(reply, error) });
  }
}

export async function askListed(
  context: Context,
  _request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const asked = await context.db.write(() => askUnasked(context, listSources(context.db)));
  return redirectWithNotice(context, reply, ROUTE, `Asking ${counted(asked, 'account')}.`);
}
