/** A failure whose message is written for the person who can mend it. It is shown with no stack trace. */
export class UserError extends Error {}

/** Input that cannot be accepted. `field` is the property or form field at fault. */
export class InvalidInput extends UserError {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

export class TooLarge extends InvalidInput {}

/** The request was fine, but something it needs is locked, full or down. Nothing was changed. */
export class Unavailable extends UserError {}

/** For `catch`, where bad input is an outcome and any other error is not. */
export function asRefusal(error: unknown): InvalidInput {
  if (error instanceof InvalidInput) return error;
  throw error;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system or SQLite error, such as `ENOENT` or `SQLITE_BUSY`; otherwise empty. */
export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(codeOf(error));
}
