import { isFromAccount, isReaction, type StoredResponse } from './response.js';

/**
 * Leaves out each approved response that another one already shows, as happens with bridges and copies. Anyone can
 * claim an address, so the one that a service vouches for stays, and otherwise the one that was approved first.
 */
export function withoutRepeats(responses: StoredResponse[]): StoredResponse[] {
  const ranked = responses.toSorted(
    (one, other) =>
      Number(isFromAccount(other)) - Number(isFromAccount(one)) ||
      one.approvedAt - other.approvedAt ||
      one.id - other.id,
  );
  const addresses = new Set<string>();
  const reactedFrom = new Map<string, string>();
  const repeats = new Set<StoredResponse>();
  for (const response of ranked) {
    const { type, url, remoteId, aliases, authorUrl, via, domain } = response;
    const names = [url, remoteId, ...aliases].filter(Boolean).map((name) => `${type} ${name}`);
    if (names.some((name) => addresses.has(name))) repeats.add(response);
    for (const name of names) addresses.add(name);
    // Most services give a like no address, so it is known by who gave it.
    if (!isReaction(response) || !authorUrl) continue;
    const first = reactedFrom.get(`${type} ${authorUrl}`) ?? `${via} ${domain}`;
    reactedFrom.set(`${type} ${authorUrl}`, first);
    if (first !== `${via} ${domain}`) repeats.add(response);
  }
  return responses.filter((response) => !repeats.has(response));
}
