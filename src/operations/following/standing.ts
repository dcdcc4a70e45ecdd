import type { Context } from '../../base/context.js';
import { shortUrl } from '../../base/text.js';
import { type NewSource, nameOfSource, type Source } from '../../core/following/source.js';
import { listSources } from '../../core/following/store.js';
import { federates } from '../../core/settings/fediverse.js';
import { feedHealth } from '../../protocols/feeds/refreshing/health.js';
import { accountTrouble, feedTrouble, type Trouble } from './trouble.js';

/** How a source stands, in words for the owner. */
export interface Standing {
  source: Source;
  name: string;
  where: string;
  marks: string[];
  trouble?: Trouble;
}

export function whereIs({ handle, address }: NewSource): string {
  return handle || shortUrl(address);
}

function marksFor({ state, isMuted, hidesBoosts }: Source): string[] {
  const marks = { 'Not asked yet': state === 'listed', Muted: isMuted, 'Boosts hidden': hidesBoosts };
  return Object.entries(marks).flatMap(([mark, holds]) => (holds ? mark : []));
}

function urgency({ trouble }: Standing): number {
  return trouble ? 1 + Number(trouble.isGrave) : 0;
}

/** What needs the owner comes first, and then it goes by name. */
export function listStandings(context: Context, sources = listSources(context.db)): Standing[] {
  const { compare } = new Intl.Collator('en', { numeric: true, ignorePunctuation: true });
  const health = sources.some(({ kind }) => kind === 'feed') ? feedHealth(context) : undefined;
  const isOn = federates(context);
  const standings = sources.map((source) => ({
    source,
    name: nameOfSource(source),
    where: whereIs(source),
    marks: marksFor(source),
    trouble: source.kind === 'feed' ? feedTrouble(health?.get(source.id)) : accountTrouble(source, isOn),
  }));
  return standings.sort((one, other) => urgency(other) - urgency(one) || compare(one.name, other.name));
}
