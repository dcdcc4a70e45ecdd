import { HttpError } from '../../base/http/errors.js';

/** A refusal with an `error` code of its own. Any other is an `invalid_request`. */
export class MicropubError extends HttpError {
  constructor(
    statusCode: number,
    readonly code: string,
    message: string,
    /** The scope that would have been enough. */
    readonly scope?: string,
  ) {
    super(statusCode, message);
  }
}
