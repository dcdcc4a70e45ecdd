import type { Db } from '../../base/db/db.js';
import type { ShownNote } from '../notes/note.js';
import { addressKeys } from '../notes/threads.js';
import { withoutRepeats } from '../responses/repeats.js';
import type { StoredResponse } from '../responses/response.js';
import { approvedWithWords } from '../responses/store.js';
import { answersBelow } from './answers-below.js';
import type { Node } from './nodes.js';

/** A node in its place. Those that answer the first note have no parent, and a depth of 0. */
export interface Turn extends Node {
  parent?: Turn;
  depth: number;
}

type ResponseTurn = Turn & { response: StoredResponse };

/** A sender can claim any date, so it counts for the order only where it is not later than the arrival. */
function timeOf({ note, response }: Node): number {
  return response ? Math.min(response.publishedAt ?? response.receivedAt, response.receivedAt) : note.publishedAt;
}

function namesOf({ url, remoteId, aliases }: StoredResponse): string[] {
  return [url, remoteId, ...aliases].filter(Boolean);
}

/** The turns of responses by their addresses and ids. No alias takes the place of another response's own address. */
function byName(turns: ResponseTurn[]): Map<string, Turn> {
  const named = new Map<string, Turn>();
  for (const turn of turns) for (const alias of turn.response.aliases) named.set(alias, turn);
  for (const turn of turns) named.set(turn.response.url, turn).set(turn.response.remoteId, turn);
  return named;
}

/** Each turn is followed by all that answer it. Turns that answer each other in a circle come last. */
function inOrder(turns: Turn[]): Turn[] {
  const latestFirst = turns.toSorted((one, other) => timeOf(one) - timeOf(other)).reverse();
  const children = new Map<Turn | undefined, Turn[]>([[undefined, []]]);
  for (const turn of turns) children.set(turn, []);
  for (const turn of latestFirst) children.get(turn.parent)?.push(turn);
  const ordered = new Set<Turn>();
  const stack = latestFirst.concat(children.get(undefined) ?? []);
  for (let turn = stack.pop(); turn; turn = stack.pop()) {
    if (ordered.has(turn)) continue;
    if (turn.parent && ordered.has(turn.parent)) turn.depth = turn.parent.depth + 1;
    else turn.parent = undefined;
    ordered.add(turn);
    for (const child of children.get(turn) ?? []) stack.push(child);
  }
  return [...ordered];
}

/**
 * All that readers see below a note, but for likes and reposts. What answers a response that does not show moves up
 * to the note which that is under, and nothing tells of the gap.
 */
export function threadOf(db: Db, first: ShownNote, answers = answersBelow(db, first.id)): Turn[] {
  const own = new Map(answers.map(({ note }): [number, Turn] => [note.id, { note, depth: 0 }]));
  const approved = [first, ...answers.map(({ note }) => note)].flatMap((note) => approvedWithWords(db, note.id));
  // A page that replies to both a note and an answer below it shows under the answer.
  const lowest = new Map(approved.map((response) => [`${response.type} ${response.url}`, response]));
  const others = withoutRepeats([...lowest.values()]).map(
    (response): ResponseTurn => ({
      note: own.get(response.noteId)?.note ?? first,
      response,
      depth: 0,
    }),
  );

  const named = byName(others);
  const turnAt = (names: string[]): Turn | undefined => names.map((name) => named.get(name)).find(Boolean);
  for (const turn of others) {
    const { inReplyTo, noteId } = turn.response;
    turn.parent = (inReplyTo && (named.get(inReplyTo) ?? turnAt(addressKeys(inReplyTo)))) || own.get(noteId);
  }
  const byId = new Map(approved.map((response) => [response.id, response]));
  for (const { note, noteId, responseId } of answers) {
    const [turn, answered] = [own.get(note.id), byId.get(responseId ?? 0)];
    if (turn) turn.parent = (answered && turnAt(namesOf(answered))) ?? own.get(noteId);
  }
  return inOrder([...others, ...own.values()]);
}
