import type { Context } from '../../base/context.js';
import { findNoteByUrl } from '../notes/addresses.js';
import type { Note, ShownNote } from '../notes/note.js';
import { findNote } from '../notes/store.js';
import { addressKeys } from '../notes/threads.js';
import { isComment, type StoredResponse } from '../responses/response.js';
import { selectResponses } from '../responses/store.js';

/** A response, with the note that it is stored under. Without one, the node is that note of the owner's. */
export interface Node<Of extends ShownNote = ShownNote> {
  note: Of;
  response?: StoredResponse;
}

/** An address that a page only claims counts once the owner has approved that page. */
const AT_ADDRESS = `WHERE id = (SELECT response_id FROM response_addresses CROSS JOIN mentions ON id = response_id
  WHERE address IN (SELECT value FROM json_each(:keys)) AND (status = 'approved' OR NOT is_claim)
  ORDER BY is_claim, status = 'rejected', type <> 'reply', status <> 'approved', id DESC LIMIT 1)`;

/** The response that has this address, alias or id, or else the owner's note that has. Either may be hidden. */
export function findNode(site: Pick<Context, 'db' | 'urls'>, address: string): Node<Note> | undefined {
  const [response] = selectResponses(site.db, AT_ADDRESS, { keys: JSON.stringify(addressKeys(address)) });
  const note = response ? findNote(site.db, response.noteId) : findNoteByUrl(site, address);
  return note && { note, response };
}

/** The id of a node's element in a thread. An imported comment keeps the one that it had in its blog. */
export function anchorOf({ note, response }: Node): string {
  if (!response) return `answer-${note.id}`;
  const isPart = isComment(response) || response.via === 'import';
  return (isPart && /#(comment-[\w-]+)$/.exec(response.url)?.[1]) || `response-${response.id}`;
}
