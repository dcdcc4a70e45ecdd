import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { HttpError } from '../../base/http/errors.js';
import { fields } from '../../base/http/serving/fields.js';
import { countUnfinished, enqueue } from '../../base/jobs/store.js';
import { isReachable } from '../../core/notes/visibility.js';
import { ruleFor } from '../../core/responses/domains.js';
import { isPlainUrl, MAX_URL_LENGTH } from '../../core/responses/plain-url.js';
import { domainOf } from '../../core/responses/response.js';
import { findTargetNote } from './target-note.js';

declare module '../../base/jobs/job.js' {
  interface Payloads {
    'verify-webmention': { source: string; target: string };
  }
}

/** Mentions that wait to be verified. */
export const MAX_QUEUED = { total: 1000, perDomain: 100 };

function addressIn(body: unknown, name: string): string {
  const [value, ...others] = new Set(fields(body, name).map((text) => text.trim()));
  if (!value || others.length > 0) throw new InvalidInput(name, `Send exactly one "${name}", form-encoded.`);
  if (isPlainUrl(value)) return value;
  throw new InvalidInput(
    name,
    `"${name}" must be an http or https URL with no password, of at most ${MAX_URL_LENGTH} characters.`,
  );
}

/** Checks what can be checked without the network, and queues the rest. */
export async function receiveWebmention(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<string> {
  const { db, urls } = context;
  const source = new URL(addressIn(request.body, 'source')).href;
  const target = addressIn(request.body, 'target');
  if (source === new URL(target).href) throw new InvalidInput('source', '"source" and "target" must differ.');
  if (urls.routeOf(source) !== undefined) throw new InvalidInput('source', '"source" must be on another site.');
  // One answer for a note that is hidden and one that never was.
  if (!isReachable(findTargetNote(context, target))) {
    throw new InvalidInput('target', '"target" is not a note on this site.');
  }

  const job = { kind: 'verify-webmention', key: `${source} ${target}`, peer: domainOf(source) } as const;
  const isFull = (): boolean => {
    const { total, ofPeer } = countUnfinished(db, job);
    return total >= MAX_QUEUED.total || ofPeer >= MAX_QUEUED.perDomain;
  };
  // A blocked sender is not told, or it would only change its domain.
  if (ruleFor(db, job.peer) !== 'blocked') {
    await db.write(() => {
      if (isFull()) throw new HttpError(429, 'Too many Webmentions are waiting to be verified. Try again later.');
      enqueue(db, { ...job, payload: { source, target } });
    });
  }
  reply.code(202);
  return 'Accepted. The source will be checked shortly.\n';
}

export function describeEndpoint({ urls }: Context): string {
  return `This is the Webmention endpoint of ${urls.home}\nPOST "source" (your page) and "target" (a note here), form-encoded.\n`;
}
