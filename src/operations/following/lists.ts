import type { Context } from '../../base/context.js';
import { counted } from '../../base/quantities.js';
import type { Source } from '../../core/following/source.js';
import { federates } from '../../core/settings/fediverse.js';
import { askToFollow } from '../../protocols/activitypub/outgoing/follows.js';
import { addList, type SortedList } from '../transfer/following/adding.js';
import type { Line } from '../transfer/following/line.js';

export interface Outcome extends SortedList {
  /** How many of its accounts wait for the fediverse to be turned on. */
  unasked: number;
}

function listedAmong(sources: Source[]): Source[] {
  return sources.filter(({ state }) => state === 'listed');
}

/** Gives how many were asked. Call it inside a write. */
export function askUnasked(context: Context, sources: Source[]): number {
  const listed = federates(context) ? listedAmong(sources) : [];
  for (const source of listed) askToFollow(context, source);
  return listed.length;
}

/** Stores it at once. Feeds are read and accounts are asked in the background. */
export function followList(context: Context, lines: Line[]): Promise<Outcome> {
  return context.db.write(() => {
    const list = addList(context.db, lines);
    const sources = [...list.added, ...list.known];
    return { ...list, unasked: listedAmong(sources).length - askUnasked(context, sources) };
  });
}

export function summaryOf({ added, known, failures, unasked }: Outcome): string {
  const kinds = ['feed', 'account'].flatMap((kind) => {
    const { length } = added.filter((source) => source.kind === kind);
    return length > 0 ? counted(length, kind) : [];
  });
  return [
    `Added ${kinds.join(' and ') || 'nothing'}.`,
    known.length > 0 && `${known.length.toLocaleString('en')} ${known.length === 1 ? 'was' : 'were'} there already.`,
    failures.length > 0 && `${failures.length.toLocaleString('en')} could not be used.`,
    unasked > 0 && 'No account is asked while the fediverse is off.',
  ]
    .filter(Boolean)
    .join(' ');
}
