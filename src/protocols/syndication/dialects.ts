import { hash } from 'node:crypto';
import { BLUESKY } from './bluesky/dialect.js';
import type { Basis } from './copies.js';
import { type Dialect, type Draft, draftFor } from './drafts/draft.js';
import type { Source } from './drafts/source.js';
import { mastodonDialect } from './mastodon/dialect.js';
import type { Account } from './service/accounts.js';

export function dialectOf({ service, limits }: Pick<Account, 'service' | 'limits'>): Dialect {
  return service === 'bluesky' ? BLUESKY : mastodonDialect(limits);
}

/** Changes only with the words and photos that a reader of the copy would see. */
export function fingerprintOf({ pieces, warning, photos }: Draft): string {
  const shown = [
    pieces.map(({ text }) => text).join(''),
    pieces.flatMap(({ link }) => link ?? []),
    warning,
    photos.map(({ id, alt }) => [id, alt]),
  ];
  return hash('sha256', JSON.stringify(shown), 'base64url');
}

/** The note as its copy should read now. A post stays in the thread that it began in. */
export function redraft(source: Source, account: Account, { subject }: Basis): Draft {
  return draftFor(source, dialectOf(account), subject?.url === source.response?.url ? subject : undefined);
}
