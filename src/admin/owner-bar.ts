import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../context.js';
import type { ShownNote } from '../notes/note.js';
/** The owner's controls above a note at its own URL. Undefined when the request is not the owner's. */
export async function ownerBar(
  _context: Context,
  _request: FastifyRequest,
  _reply: FastifyReply,
  _note: ShownNote,
): Promise<string | undefined> {
  return undefined;
}
