import type { Context } from '../../base/context.js';
import { TooComplex } from '../../base/guard/guard.js';
import { OutboundError } from '../../base/http/outbound/error.js';
import { type JobHandler, type Outcome, TryLater } from '../../base/jobs/job.js';
import { findCard, type NewCard, notesWithCard, recordProblem, storeCard } from '../../core/cards/store.js';
import { findNote } from '../../core/notes/store.js';
import { isReachable } from '../../core/notes/visibility.js';
import { showCardChange } from '../../core/notes/writing/card-changes.js';
import { lookForCard } from './look-for-card.js';

const UNWANTED: Outcome = { state: 'skipped', result: 'No note that readers can open needs this card.' };

function isWanted({ db }: Context, url: string): boolean {
  if (findCard(db, url)?.state === 'removed') return false;
  return notesWithCard(db, url).some((id) => isReachable(findNote(db, id)));
}

async function keep(context: Context, url: string, found: NewCard | string): Promise<Outcome> {
  const { db } = context;
  const isKept = await db.write(() => {
    if (!isWanted(context, url)) return false;
    if (typeof found === 'string') recordProblem(db, url, found);
    else storeCard(db, url, found);
    return true;
  });
  if (!isKept) return UNWANTED;
  await showCardChange(context, url);
  const problem = typeof found === 'string' ? found : found.problem;
  // Many pages have no card to give. That is nothing for the owner to mend.
  return problem ? { state: 'skipped', result: problem } : { state: 'done', result: 'The card shows.' };
}

export const fetchCard: JobHandler<'fetch-card'> = async (context, { url }, signal) => {
  if (!isWanted(context, url)) return UNWANTED;
  try {
    return await keep(context, url, await lookForCard(context, url, signal));
  } catch (error) {
    if (error instanceof TooComplex) return keep(context, url, 'The page is too complex to read.');
    if (signal.aborted || !(error instanceof OutboundError || error instanceof TryLater)) throw error;
    const outcome = await keep(context, url, error.message);
    if (error instanceof TryLater || ['timeout', 'network'].includes(error.reason)) throw error;
    return outcome;
  }
};
