import type { Context } from '../../base/context.js';
import { asRefusal } from '../../base/errors.js';
import { fetchPicture } from '../../base/http/outbound/picture.js';
import type { JobHandler, Outcome } from '../../base/jobs/job.js';
import { scaledCopy } from '../../core/media/scaled-copy.js';
import { findFace, storeFace } from '../../core/people/faces.js';
import { outdateAuthor } from '../../core/responses/authors.js';

/** Twice the size at which it shows. */
const BOUNDS = { maxSide: 72, maxBytes: 2500, square: true, format: 'jpeg' } as const;

const UNWANTED: Outcome = { state: 'skipped', result: 'That is no longer the picture of anyone who is known here.' };

async function smallCopy(context: Context, url: string, signal: AbortSignal): Promise<Buffer | undefined> {
  const bytes = await fetchPicture(context, url, signal);
  const copy = bytes && (await scaledCopy(context, bytes, BOUNDS).catch((error) => void asRefusal(error)));
  return copy?.bytes;
}

export const fetchFace: JobHandler<'fetch-face'> = async (context, { account, url }, signal) => {
  const { db } = context;
  const face = findFace(db, account);
  if (face?.faceUrl !== url) return UNWANTED;
  const picture = await smallCopy(context, url, signal);
  await db.write(() => {
    storeFace(db, face.id, url, picture);
    if (picture || face.copy) outdateAuthor(db, face.id);
  });
  // A picture that cannot be had is nothing for the owner to mend.
  return picture
    ? { state: 'done', result: 'The face shows.' }
    : { state: 'skipped', result: 'Initials show instead.' };
};
