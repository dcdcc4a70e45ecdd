import type { FastifyReply } from 'fastify';
import { InvalidInput, isDiskFull, messageOf, TooLarge, Unavailable, UserError } from '../errors.js';

export class HttpError extends UserError {
  constructor(
    readonly statusCode: number,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export interface Failure {
  status: number;
  /** Safe to show to the client. The cause of a 5xx belongs in the log. */
  message: string;
}

export function describeFailure(error: unknown): Failure {
  const message = messageOf(error);
  if (error instanceof HttpError) return { status: error.statusCode, message };
  if (error instanceof TooLarge) return { status: 413, message };
  if (error instanceof InvalidInput) return { status: 400, message };
  if (error instanceof Unavailable) return { status: 503, message };
  if (isDiskFull(error)) {
    return { status: 503, message: "The server's disk is full. Nothing was saved." };
  }
  // Fastify and its plug-ins mark a client's mistakes in this way.
  const status = error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
  if (status >= 400 && status < 500) return { status, message };
  return { status: 500, message: 'Something went wrong on the server. The log has the cause.' };
}

/** One answer for what does not exist and for what is hidden, so that the two cannot be told apart. */
export function notFound(): HttpError {
  return new HttpError(404, 'There is nothing at this address.');
}

/** Sets the status for an error, logs it if the fault is ours, and returns the message for the client. */
export function reportFailure(reply: FastifyReply, error: unknown): string {
  const { status, message } = describeFailure(error);
  if (status >= 500 && !(error instanceof HttpError)) reply.log.error({ err: error }, 'A request failed');
  if (status === 503) reply.header('Retry-After', '5');
  reply.code(status);
  return message;
}
