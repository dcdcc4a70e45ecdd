/** The parts of the site that a menu can lead to with no label of its own, each with the name of its phrase. */
export const SECTIONS = {
  '/': 'home',
  '/archive': 'archive',
  '/tags': 'tags',
  '/photos': 'photos',
  '/search': 'search',
  '/subscribe': 'subscribe',
} as const;

export type Section = keyof typeof SECTIONS;

export function isSection(route: string): route is Section {
  return Object.hasOwn(SECTIONS, route);
}
