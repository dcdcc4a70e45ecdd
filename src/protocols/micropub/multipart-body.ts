import type { IncomingMessage } from 'node:http';
import type { Context } from '../../base/context.js';
import { TooLarge } from '../../base/errors.js';
import { readMultipart } from '../../base/http/serving/multipart.js';
import { discardMedia, type Spooled, spoolMedia } from '../../core/media/incoming.js';
import { MAX_FILE_BYTES } from '../../core/media/limits.js';
import type { Properties } from '../../core/notes/properties.js';
import type { Access } from './access.js';
import { groupFields } from './brackets.js';
import { MAX_BODY_BYTES, MAX_FIELDS, MAX_FILES } from './limits.js';
import { type Permission, requirePermission, type Scopes } from './scopes.js';
import { UnverifiedSpace } from './unverified.js';
import type { Field } from './urlencoded.js';

/** A file that is on disk and has not been looked at. Its `field` is blank until the file has a URL. */
export interface Upload extends Spooled {
  field: Field;
}

const LIMITS = { parts: MAX_FIELDS, textBytes: MAX_BODY_BYTES, fileBytes: MAX_FILE_BYTES };

/**
 * Resolves once the whole body is in and its token is verified; the caller then has to discard the uploads. A token
 * is verified as soon as there is one, and no file is read after that unless the token has the `permission`.
 */
export async function readMultipartBody(
  context: Context,
  request: IncomingMessage,
  access: Access,
  permission: Permission,
): Promise<{ scopes: Scopes; body: Properties; fields: Field[]; uploads: Upload[] }> {
  const fields: Field[] = [];
  const uploads: Upload[] = [];
  const space = new UnverifiedSpace();
  try {
    if (access.hasToken) await access.scopes();
    for await (const part of readMultipart(request, LIMITS, ['file'])) {
      const field: Field = [part.name, part.kind === 'text' ? part.value : ''];
      fields.push(field);
      if (part.name === 'access_token') access.offer(field[1]);
      if (part.kind === 'text') continue;
      if (uploads.length === MAX_FILES) throw new TooLarge(part.name, `A request can have at most ${MAX_FILES} files.`);
      if (access.hasToken) requirePermission(await access.scopes(), permission);
      uploads.push({ field, ...(await spoolMedia(context, access.hasToken ? part.stream : space.meter(part.stream))) });
    }
    return { scopes: await access.scopes(), body: groupFields(fields), fields, uploads };
  } catch (error) {
    await Promise.all(uploads.map(discardMedia));
    throw error;
  } finally {
    space.release();
  }
}
