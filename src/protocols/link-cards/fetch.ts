import type { Context } from '../../base/context.js';
import { runGuarded, TooComplex } from '../../base/guard/guard.js';
import { OutboundError } from '../../base/http/outbound/error.js';
import { fetchOutbound } from '../../base/http/outbound/fetch.js';
import { isHtml } from '../../base/http/outbound/link-discovery.js';
import { pageText } from '../../base/http/outbound/page-text.js';
import { fetchPicture } from '../../base/http/outbound/picture.js';
import { type JobHandler, type Outcome, TryLater } from '../../base/jobs/job.js';
import { failOrRetry, isSuccess } from '../../base/jobs/peer-answer.js';
import { findCard, type NewCard, notesWithCard, recordProblem, storeCard } from '../../core/cards/store.js';
import { makeThumbnail } from '../../core/cards/thumbnail.js';
import { findNote } from '../../core/notes/store.js';
import { isReachable } from '../../core/notes/visibility.js';
import { showCardChange } from '../../core/notes/writing/card-changes.js';
import { READ_PAGE } from './read-page.js';

const UNWANTED: Outcome = { state: 'skipped', result: 'No note that readers can open needs this card.' };

/** An embedded player says nothing of its video. The video's own page does. */
export function pageAddress(url: string): string {
  return url
    .replace(
      /^https?:\/\/(?:www\.)?youtube(?:-nocookie)?\.com\/embed\/([\w-]{11})(?:[?#].*)?$/,
      'https://www.youtube.com/watch?v=$1',
    )
    .replace(/^https?:\/\/player\.vimeo\.com\/video\/(\d+)(?:[?#].*)?$/, 'https://vimeo.com/$1');
}

function isWanted({ db }: Context, url: string): boolean {
  if (findCard(db, url)?.state === 'removed') return false;
  return notesWithCard(db, url).some((id) => isReachable(findNote(db, id)));
}

/** The card, or why there is none. A page that is gone takes its former card with it. */
async function readCard(context: Context, url: string, signal: AbortSignal): Promise<NewCard | string> {
  const headers = { accept: 'text/html, application/xhtml+xml, */*;q=0.1' };
  const response = await fetchOutbound(context, pageAddress(url), {
    audience: 'peer',
    headers,
    truncate: true,
    signal,
  });
  if (!isSuccess(response)) {
    const { result } = failOrRetry('The page', response);
    return [404, 410].includes(response.status) ? { state: 'unreadable', problem: result } : result;
  }
  if (response.mediaType && !isHtml(response)) return 'The address is not that of a web page.';
  const reading = await runGuarded(READ_PAGE, { url: response.url, html: pageText(response) });
  if (!reading) return 'The page has no title or description.';
  const picture = reading.image ? await fetchPicture(context, reading.image, signal) : undefined;
  return { state: 'shown', text: reading.text, thumbnail: picture && (await makeThumbnail(context, picture)) };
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
    return await keep(context, url, await readCard(context, url, signal));
  } catch (error) {
    if (error instanceof TooComplex) return keep(context, url, 'The page is too complex to read.');
    if (signal.aborted || !(error instanceof OutboundError || error instanceof TryLater)) throw error;
    const outcome = await keep(context, url, error.message);
    if (error instanceof TryLater || ['timeout', 'network'].includes(error.reason)) throw error;
    return outcome;
  }
};
