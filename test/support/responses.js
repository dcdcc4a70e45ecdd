import { cleanResponse } from '../../dist/core/responses/from-accounts.js';

export const HOST = 'https://social.example';

/** What `name` sends from the fediverse, ready to be recorded. */
export function response(name, type, html = '', changes = {}) {
  const profile = `${HOST}/@${name}`;
  return cleanResponse({
    ...{ via: 'activitypub', account: `${HOST}/users/${name}`, handle: `@${name}@social.example` },
    ...{ remoteId: `${HOST}/users/${name}/${type}/${html}`, url: html ? `${profile}/${html}` : profile },
    ...{ type, html, rsvp: null, title: '', authorName: name, authorUrl: profile, publishedAt: null },
    target: 'https://blog.example/notes/hello',
    ...changes,
  });
}

/** The failures in Activity that are not over, each as one line. */
export function standingFailures({ context }) {
  return context.db
    .all("SELECT headline, detail FROM activity WHERE kind = 'failure' AND NOT is_mended")
    .map(({ headline, detail }) => `${headline} ${detail}`);
}
