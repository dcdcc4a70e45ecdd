export type SourceKind = 'feed' | 'account';

/**
 * A feed is always `following`: how it fares changes with each refresh, so the cache holds that.
 * An account is `listed` when it came from a file and has not been asked. Only the owner has it asked.
 */
export type SourceState = 'following' | 'requested' | 'refused' | 'listed';

/** A feed or an account that the owner follows. Text that is not known is empty. */
export interface Source {
  /** Also when it was followed, in milliseconds since 1970. */
  id: number;
  kind: SourceKind;
  /** A feed's address, or an account's lasting id. */
  address: string;
  /** What it calls itself. */
  name: string;
  /** What the owner calls it. */
  ownName: string;
  /** Such as `@ada@example.social`. */
  handle: string;
  /** Its page for people. */
  page: string;
  /** Where it stood in another reader's list. */
  folder: string;
  state: SourceState;
  /** For the owner: why an account is `refused`, or where it has moved from. */
  remark: string;
  /** The id of the request that was last sent to an account, while that stands. */
  followId: string;
  isMuted: boolean;
  hidesBoosts: boolean;
}

export type NewSource = Pick<Source, 'kind' | 'address'> & Partial<Omit<Source, 'id'>>;

export const MAX_NAME_LENGTH = 200;

export function nameOfSource({ ownName, name, handle, page, address }: NewSource): string {
  return ownName || name || handle || (URL.parse(page || address)?.host ?? address);
}
