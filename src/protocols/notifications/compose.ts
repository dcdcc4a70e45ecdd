import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { counted } from '../../base/quantities.js';
import { cleanLine } from '../../base/text.js';
import { describeEvent } from '../../core/activity/news.js';
import { firstNoteOf } from '../../core/conversations/ancestors.js';
import type { ShownNote } from '../../core/notes/note.js';
import { findNote } from '../../core/notes/store.js';
import { isListed } from '../../core/notes/visibility.js';
import { readSetting } from '../../core/settings/store.js';
import { type Channel, isSignedIn } from './channels.js';
import type { Gathered, Line } from './gather.js';
import type { Message } from './message.js';
import { KINDS } from './topics.js';

const LENGTHS = { name: 40, headline: 140, words: 130, onlyWords: 400 };

/** How much a message may give away: all, what anyone could read, or only how many things have happened. */
type Trust = 'private' | 'public' | 'counts';

function trustIn(context: Context, channel: Channel): Trust {
  if (!('device' in channel)) return 'public';
  return isSignedIn(context, channel.device) ? 'private' : 'counts';
}

/** An answer is unlisted as a rule, yet anyone reads it in the thread of a listed note. */
function isInPlainSight(db: Db, note: ShownNote): boolean {
  return isListed(note) || isListed(firstNoteOf(db, note));
}

function isAboutHiddenNote(db: Db, { event }: Line): boolean {
  const note = event.noteId === null ? undefined : findNote(db, event.noteId);
  return note !== undefined && !isInPlainSight(db, note);
}

/** Who did what, and in which words. Nothing if the channel may not know that. */
function tell(db: Db, line: Line, trust: Trust): { headline: string; words: string }[] {
  const { who, what, words, isPrivate, isWaiting } = describeEvent(db, line.event, (note) => isInPlainSight(db, note));
  if (trust === 'counts' || (trust === 'public' && isPrivate)) return [];
  const others = line.count > 1 ? ` and ${counted(line.count - 1, 'other')}` : '';
  const deed = cleanLine(`${cleanLine(who, LENGTHS.name)}${others} ${what}`, LENGTHS.headline);
  // An answer tells what the note was about.
  const isWithheld = trust === 'public' && isAboutHiddenNote(db, line);
  return [{ headline: isWaiting && words ? `${deed} (waiting)` : deed, words: isWithheld ? '' : words }];
}

/** "12 likes and 1 repost" */
function tally({ counts }: Gathered): string {
  const parts = counts.map(
    ({ kind, count }) => `${count.toLocaleString('en')} ${KINDS[kind].nouns[count > 1 ? 1 : 0]}`,
  );
  return new Intl.ListFormat('en-GB').format(parts);
}

function sum(items: { count: number }[]): number {
  return items.reduce((total, { count }) => total + count, 0);
}

/** Each stranger's text is one cleaned line that begins with their name, or else the whole body. */
export function compose(context: Context, channel: Channel, gathered: Gathered): Pick<Message, 'title' | 'body'> {
  const { db } = context;
  const trust = trustIn(context, channel);
  const told = gathered.lines.flatMap((line) => tell(db, line, trust));
  const [first] = told;
  const total = sum(gathered.counts);
  const onlyWords = total === 1 && first ? cleanLine(first.words, LENGTHS.onlyWords) : '';
  if (first && onlyWords) return { title: first.headline, body: onlyWords };

  const title = `${cleanLine(readSetting(db, 'name'), LENGTHS.name)}: ${tally(gathered)}`;
  if (!first) return { title, body: 'Open Activity to see more.' };
  const lines = told.map(({ headline, words }) =>
    [headline, cleanLine(words, LENGTHS.words)].filter(Boolean).join(': '),
  );
  const rest = total - sum(gathered.lines);
  return { title, body: [...lines, ...(rest > 0 ? [`And ${rest.toLocaleString('en')} more.`] : [])].join('\n') };
}
