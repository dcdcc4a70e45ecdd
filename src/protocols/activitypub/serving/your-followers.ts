import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { notFound } from '../../../base/http/errors.js';
import { ROUTES } from '../addresses.js';
import { verifySender } from '../incoming/sender.js';
import { readSignature } from '../incoming/signature.js';
import { followersAt, mayLackFollowers } from '../stored/follower-lists.js';
import { ACTIVITY_JSON, serialize } from '../vocabulary.js';

/** FEP-8fcf: the followers on the server that signs the request, for that server alone. No cache may keep it. */
export async function sendYourFollowers(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { db, urls } = context;
  const id = urls.absolute(ROUTES.yourFollowers);
  const signature = await readSignature(request.raw, Buffer.alloc(0), id);
  const signer = await verifySender(context, request.ip, signature.keyId.replace(/#.*/s, ''), signature);
  if (mayLackFollowers(db)) throw notFound();
  const orderedItems = followersAt(db, new URL(signer.id).origin);
  const collection = { id, type: 'OrderedCollection', totalItems: orderedItems.length, orderedItems };
  return reply.type(ACTIVITY_JSON).send(serialize(collection));
}
