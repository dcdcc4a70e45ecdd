import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { isPaused } from '../../../base/jobs/held.js';
import type { JobTable } from '../../../base/jobs/job.js';
import { counted } from '../../../base/quantities.js';
import { findNote } from '../../../core/notes/store.js';
import { decide, keyOfAll, listDecisions, loadRules } from '../../../operations/backups/careful/decisions.js';
import { endPause } from '../../../operations/backups/careful/settle.js';
import { readHome } from '../../../operations/backups/careful/standing.js';
import { HELD_ROUTE, pauseInWords } from '../../../operations/backups/careful/words.js';
import { noteRow } from '../editor/note-rows.js';
import type { Notice } from '../frame/notice.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';

type Handler = (
  context: Context,
  table: JobTable,
  request: FastifyRequest,
  reply: FastifyReply,
) => Promise<FastifyReply>;

export const showHeld: Handler = async (context, table, request, reply) => {
  const { config, db, urls } = context;
  const home = readHome(db.connection);
  const all = listDecisions(context, await loadRules(table));
  const { offset, pager } = numberedPage(request, urls.path(`${HELD_ROUTE}?`), all.length);
  const shown = all.toSorted((a, b) => (b.noteId ?? 0) - (a.noteId ?? 0)).slice(offset, offset + PAGE_SIZE);
  return adminPage(context, request, reply, 'admin/held-jobs', {
    title: 'Held deliveries',
    styles: ['held-jobs.css'],
    pause: home.isPaused && { text: pauseInWords(home), from: home.address, here: config.BASE_URL },
    all: { key: keyOfAll(all), count: all.length },
    groups: [...new Set(shown.map(({ noteId }) => noteId))].map((id) => {
      const note = id === undefined ? undefined : findNote(db, id);
      const heading = id === undefined ? 'The site as a whole' : 'A note that was removed for good';
      return { heading, note: note && noteRow(context, note), decisions: shown.filter(({ noteId }) => noteId === id) };
    }),
    pager,
  });
};

async function carryOut(context: Context, table: JobTable, key: string, verdict: string): Promise<Notice> {
  if (verdict !== 'send' && verdict !== 'drop') return { text: 'Choose Send or Drop.', tone: 'warning' };
  if (verdict === 'send' && isPaused(context.db)) return { text: 'A paused site sends nothing.', tone: 'warning' };
  const count = await decide(context, await loadRules(table), key, verdict);
  if (count === 0) return { text: 'The list has changed, so nothing was done. Look at it again.', tone: 'warning' };
  return { text: `${verdict === 'send' ? 'Sending' : 'Dropped'} ${counted(count, 'item')}.` };
}

export const decideHeld: Handler = async (context, table, { body }, reply) => {
  const notice = await carryOut(context, table, field(body, 'key'), field(body, 'verdict'));
  return redirectWithNotice(context, reply, HELD_ROUTE, notice);
};

export const confirmAddress: Handler = async (context, table, _request, reply) => {
  await endPause(context, table);
  return redirectWithNotice(context, reply, HELD_ROUTE, 'The pause is over. What you do from now on is sent as usual.');
};
