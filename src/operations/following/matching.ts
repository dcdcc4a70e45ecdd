import { looseAddress, marksOf } from '../../core/following/addresses.js';
import { type NewSource, nameOfSource, type Source } from '../../core/following/source.js';

/** The one of `sources` that is the same feed or account. */
export function sameAs(sources: Source[], wanted: NewSource): Source | undefined {
  const marks = marksOf(wanted);
  return sources.find((source) => marksOf(source).some((mark) => marks.includes(mark)));
}

/** Those that the owner may mean: by handle or address, or else by their site, or else by name. */
export function meantBy(sources: Source[], typed: string): Source[] {
  const isTyped = (text: string): boolean => text !== '' && looseAddress(text) === looseAddress(typed);
  const ways = [
    ({ address, handle }: Source) => isTyped(address) || isTyped(handle),
    ({ page }: Source) => isTyped(page),
    (source: Source) => nameOfSource(source).toLowerCase() === typed.toLowerCase(),
  ];
  return ways.map((isMeant) => sources.filter(isMeant)).find(({ length }) => length > 0) ?? [];
}
