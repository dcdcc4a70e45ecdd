import type { Context } from '../../../base/context.js';
import { VERSION } from '../../../base/package.js';
import { listedMonths } from '../../../core/notes/listing/lists.js';
import { settingOf } from '../../../core/settings/admin-settings.js';
import { fediverseHandle } from '../../../core/settings/fediverse.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { actorUrl } from '../addresses.js';
import { readIdentity } from '../stored/identity.js';
import { ACTIVITY_JSON } from '../vocabulary.js';

export const NODEINFO = { route: '/nodeinfo/2.1', schema: 'http://nodeinfo.diaspora.software/ns/schema/2.1' };

export function subjectOf(context: Context): string {
  return `acct:${fediverseHandle(context).slice(1)}`;
}

/** Servers ask the actor's own host first, and then confirm the answer at the handle's domain. Both names count. */
export function isOwnResource(context: Context, resource: string): boolean {
  const { db, urls } = context;
  const atOwnHost = `@${settingOf(context, 'FEDIVERSE_USERNAME')}@${new URL(urls.home).host}`;
  const names = [
    fediverseHandle(context),
    atOwnHost,
    readIdentity(db).knownHandle,
    actorUrl(urls),
    urls.home,
    urls.root,
  ];
  const plain = (name: string): string => name.toLowerCase().replace(/^(acct:)?@?/, '');
  return names.map(plain).includes(plain(resource));
}

export function webFinger(context: Context): object {
  const { urls } = context;
  return {
    subject: subjectOf(context),
    aliases: [actorUrl(urls), urls.home],
    links: [
      { rel: 'self', type: ACTIVITY_JSON, href: actorUrl(urls) },
      { rel: 'http://webfinger.net/rel/profile-page', type: 'text/html', href: urls.home },
    ],
  };
}

export function nodeInfoLinks({ urls }: Context): object {
  return { links: [{ rel: NODEINFO.schema, href: urls.absolute(NODEINFO.route) }] };
}

export function countListed({ db }: Context): number {
  return listedMonths(db).reduce((sum, { count }) => sum + count, 0);
}

export function nodeInfo(context: Context): object {
  const { name, description } = readSiteSettings(context.db);
  return {
    version: '2.1',
    software: { name: 'starpunk', version: VERSION },
    protocols: ['activitypub'],
    services: { inbound: [], outbound: ['atom1.0', 'rss2.0'] },
    openRegistrations: false,
    usage: { users: { total: 1 }, localPosts: countListed(context) },
    metadata: { nodeName: name, nodeDescription: description },
  };
}
