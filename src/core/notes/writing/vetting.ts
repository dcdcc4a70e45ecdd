import type { Context } from '../../../base/context.js';
import { perWorker } from '../../../base/per-worker.js';
import { cardAddresses } from '../card-places.js';
import type { Note } from '../note.js';
import type { Properties } from '../properties.js';
import type { Content } from '../rendering/content.js';
import { citesOf } from '../rendering/references.js';
import { isDraft, visibilityOf } from '../visibility.js';

/** Is given what a note is about to cite for anyone to see, before the write. It throws to refuse the note. */
export type Vet = (context: Context, addresses: string[]) => Promise<void>;

const vetsOf = perWorker((): Vet[] => []);

export function addVet(context: Context, vet: Vet): void {
  vetsOf(context).push(vet);
}

/** What it responds to, and its links that are alone on a line. */
function citedInTheOpen(properties: Properties, html: string): string[] {
  if (isDraft(properties) || visibilityOf(properties) === 'private') return [];
  return [...citesOf(properties).map(({ url }) => url), ...cardAddresses({ html })];
}

export async function vetNote(
  context: Context,
  properties: Properties,
  content: Content,
  before?: Note,
): Promise<void> {
  const earlier = before ? citedInTheOpen(before.properties, before.html) : [];
  const cited = new Set(citedInTheOpen(properties, content.html));
  const addresses = [...cited].filter((address) => URL.canParse(address) && !earlier.includes(address));
  if (addresses.length > 0) for (const vet of vetsOf(context)) await vet(context, addresses);
}
