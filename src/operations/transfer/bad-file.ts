import { Unavailable, UserError } from '../../base/errors.js';

/** Whether the fault is in the file or with its server. A full disk is not, and ends the import. */
export function isBadFile(error: unknown): error is Error {
  return error instanceof UserError && !(error instanceof Unavailable);
}
