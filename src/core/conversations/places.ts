import type { Db } from '../../base/db/db.js';
import { type Addressed, permalinkRoute } from '../notes/permalinks.js';
import { firstNoteOf } from './ancestors.js';
import type { ShownAnswer } from './answers-below.js';
import { anchorOf, type Node } from './nodes.js';
import { threadOf } from './thread.js';

/** A longer thread goes on in further parts, each on a page of its own. */
export const TURNS_PER_PART = 100;

export function partRoute(route: string, part: number): string {
  return part > 1 ? `${route}?responses=${part}` : route;
}

/** The pages that are outdated when a response in this conversation changes. */
export function routesOf(first: Addressed, answers: ShownAnswer[]): string[] {
  return [first, ...answers.map(({ note }) => note)].map(permalinkRoute);
}

/** The route at which readers find a node in its conversation. For one that does not show, it is the first note's. */
export function placeOf(db: Db, node: Node, first = firstNoteOf(db, node.note)): string {
  const [route, anchor] = [permalinkRoute(first), anchorOf(node)];
  const index = threadOf(db, first).findIndex((turn) => anchorOf(turn) === anchor);
  return index < 0 ? route : `${partRoute(route, Math.floor(index / TURNS_PER_PART) + 1)}#${anchor}`;
}
