import { isDeepStrictEqual } from 'node:util';
import type { Db } from '../../base/db/db.js';
import { type Looks, type Person, type Profile, SOURCES } from './person.js';
import { findPerson, insertPerson, removePerson, storeAddress, storeLooks } from './store.js';

export interface Meeting {
  person: Person;
  /** What became of a person who was known before. */
  change?: 'looks' | 'joined';
}

function looksOf({ name, handle, url, faceUrl, source }: Looks): Looks {
  return { name, handle, url, faceUrl, source };
}

/** A weaker source does not overrule a stronger one. Of equals, the later is right. */
function better(earlier: Looks, later: Looks): Looks {
  return looksOf(SOURCES.indexOf(later.source) >= SOURCES.indexOf(earlier.source) ? later : earlier);
}

/** All that are no web address, such as DIDs, count as one server's. */
function serverOf(address: string): string {
  return URL.canParse(address) ? new URL(address).origin : 'null';
}

/** Two accounts of one server are two people, whatever page they name. The page stays with the first. */
function isAnotherAccount(holder: Person, { account, page }: Profile): boolean {
  const ids = holder.addresses.filter((address) => address !== page || holder.source === 'server');
  return ids.some((id) => serverOf(id) === serverOf(account));
}

function join(db: Db, kept: Person, other: Person, account: string): Person {
  for (const address of other.addresses) storeAddress(db, kept.id, address);
  removePerson(db, other.id);
  storeLooks(db, kept.id, better(other, kept));
  return findPerson(db, account) ?? kept;
}

/** Finds or makes the record of a profile's person, and brings it up to date. Call it inside a write. */
export function meetPerson(db: Db, profile: Profile): Meeting {
  const { account, page = account } = profile;
  const known = findPerson(db, account);
  const holder = page === account || known?.addresses.includes(page) ? undefined : findPerson(db, page);
  const twin = holder && !isAnotherAccount(holder, profile) ? holder : undefined;
  const found = known && twin ? join(db, known, twin, account) : (known ?? twin ?? insertPerson(db, looksOf(profile)));

  const added = [...new Set(holder ? [account] : [account, page])].filter((each) => !found.addresses.includes(each));
  for (const address of added) storeAddress(db, found.id, address);
  const looks = better(found, profile);
  const isChanged = !isDeepStrictEqual(looks, looksOf(found));
  if (isChanged) storeLooks(db, found.id, looks);
  const person = { ...found, ...looks, addresses: [...found.addresses, ...added] };
  return { person, change: known && twin ? 'joined' : isChanged ? 'looks' : undefined };
}
