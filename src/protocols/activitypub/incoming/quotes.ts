import { hash } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { ROUTES } from '../addresses.js';
import { newActivity, send } from '../outgoing/deliveries.js';
import { publicLinksOf } from '../outgoing/references.js';
import { countQuotes, storeQuote } from '../stored/quotes.js';
import { isWithdrawn } from '../stored/received.js';
import { idOf, isDocument } from '../vocabulary.js';
import { type Arrival, type Effect, findOwnNote, requireOwn } from './arrival.js';
import { MAX_QUOTES } from './limits.js';
import { keepPost, ownPost } from './responses.js';

function hasRoom(db: Db, account: string, quoting: string): boolean {
  const { total, perDomain, perAccount } = countQuotes(db, { account, quoting });
  return total < MAX_QUOTES.total && perDomain < MAX_QUOTES.perDomain && perAccount < MAX_QUOTES.perAccount;
}

/** FEP-044f: anyone may quote a public note. The quote itself still waits for approval before it shows here. */
export async function receiveQuoteRequest(
  context: Context,
  { id, activity, sender }: Arrival,
): Promise<Effect | undefined> {
  const { db, urls } = context;
  const [quoted, quoting] = [idOf(activity.object), idOf(activity.instrument)];
  if (urls.routeOf(quoted) === undefined) return undefined;
  requireOwn(sender, quoting);
  const post = isDocument(activity.instrument) ? await ownPost(context, sender, activity.instrument) : undefined;
  const keep = post && keepPost(context, sender, { quote: quoted, ...post }, false);

  return () => {
    if (isWithdrawn(db, sender.id, quoting)) return;
    const note = findOwnNote(context, quoted);
    const isAllowed = note?.state === 'public' && publicLinksOf(context, note) && hasRoom(db, sender.id, quoting);
    const permission = hash('sha256', `${sender.id} ${quoting} ${quoted}`).slice(0, 32);
    if (isAllowed) {
      storeQuote(db, { id: permission, noteId: note.id, account: sender.id, quoting, quoted });
      keep?.();
    }
    const answer = newActivity(context, isAllowed ? 'Accept' : 'Reject', {
      to: [sender.id],
      object: { id, type: 'QuoteRequest', actor: sender.id, object: quoted, instrument: quoting },
      result: isAllowed ? urls.absolute(`${ROUTES.quotes}/${permission}`) : undefined,
    });
    send(context, quoting, answer, [sender.inbox]);
  };
}
