export const RULES = ['trusted', 'blocked'] as const;
export type Rule = (typeof RULES)[number];

/** Who tells of a person, from the weakest up: a page of theirs, a service that knows their account, their own server. */
export const SOURCES = ['page', 'service', 'server'] as const;

/** How a person is shown. What is not known is empty. */
export interface Looks {
  name: string;
  /** Such as `@ada@example.social`. */
  handle: string;
  /** The page to link to. It is their own claim, so nothing goes by it. */
  url: string;
  /** On another host, so no page may load it. */
  faceUrl: string;
  source: (typeof SOURCES)[number];
}

/** What is told of one account. Its text is already clean. */
export interface Profile extends Looks {
  /** Its lasting id: an actor's address, a DID, or the address of a site. */
  account: string;
  /** A second address, if whoever keeps that address vouches that it is this account's: see `addresses.ts`. */
  page?: string;
}

export interface Person extends Looks {
  /** It ends when two people turn out to be one. To point to a person, store one of their addresses. */
  id: number;
  addresses: string[];
  rule: Rule | null;
}
