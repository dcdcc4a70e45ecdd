import { isWebUrl } from '../../../base/http/urls.js';
import { cleanLine } from '../../../base/text.js';
import { asHandle, asWebAddress } from '../../../core/following/addresses.js';
import { MAX_NAME_LENGTH, type NewSource } from '../../../core/following/source.js';

/** `place` is where it stands in its file, such as "line 4". */
export interface Unusable {
  place: string;
  reason: string;
}

/** One entry in a list of whom to follow. */
export type Line = { source: NewSource } | Unusable;

type Details = Partial<Pick<NewSource, 'name' | 'ownName' | 'handle' | 'page' | 'folder' | 'isMuted' | 'hidesBoosts'>>;

function cleaned({ name = '', ownName = '', folder = '', page = '', handle = '', ...choices }: Details): Details {
  return {
    ...choices,
    name: cleanLine(name, MAX_NAME_LENGTH),
    ownName: cleanLine(ownName, MAX_NAME_LENGTH),
    folder: cleanLine(folder, MAX_NAME_LENGTH),
    page: asWebAddress(page) ?? '',
    handle: asHandle(handle) ?? '',
  };
}

export function unusable(place: string, written: string, fault: string): Unusable {
  return { place, reason: `"${cleanLine(written, 100)}" ${fault}.` };
}

export function feedLine(place: string, written: string, details: Details): Line {
  const address = asWebAddress(written);
  if (!address) return unusable(place, written, 'is not a web address');
  return { source: { ...cleaned(details), kind: 'feed', address } };
}

/** `written` is a handle or an account's address. A handle stands in for the lasting id until that is looked up. */
export function accountLine(place: string, written: string, details: Details): Line {
  const handle = asHandle(written);
  const address = handle ? `acct:${handle.slice(1)}` : isWebUrl(written) && asWebAddress(written);
  if (!address) return unusable(place, written, 'is not a handle such as ada@example.social');
  return { source: { ...cleaned({ handle, ...details }), kind: 'account', address, state: 'listed' } };
}
