import type { Context } from '../context.js';
import { UserError } from '../errors.js';

/** Each kind of job, and what it needs to know. Whoever queues a kind adds it here with `declare module`. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be added to
export interface Payloads {}

export type JobKind = keyof Payloads;

export const JOB_STATES = ['waiting', 'running', 'done', 'skipped', 'failed'] as const;
export type JobState = (typeof JOB_STATES)[number];

/** How a job ended, in a sentence for the owner. `skipped`: there turned out to be nothing to do. */
export interface Outcome {
  state: 'done' | 'skipped' | 'failed';
  result: string;
}

/** A job can run more than once, so this has to be safe to repeat. If it throws, the job is tried again. */
export type JobHandler<Kind extends JobKind> = (
  context: Context,
  payload: Payloads[Kind],
  signal: AbortSignal,
) => Promise<Outcome>;

/** For the owner: what a job is, the page that it is about, and the note on this side. */
export interface JobDescription {
  what: string;
  url: string;
  note?: string;
}

export interface JobDefinition<Kind extends JobKind> {
  /** The pause after each failed try. When they run out, the job has failed. */
  retryDelaysMs: readonly number[];
  load(): Promise<JobHandler<Kind>>;
  describe(context: Context, payload: Payloads[Kind]): JobDescription;
}

export type JobTable = { [Kind in JobKind]: JobDefinition<Kind> };

/** The other server is in trouble for now, and may have said how long to stay away. */
export class TryLater extends UserError {
  constructor(
    message: string,
    readonly delayMs: number = 0,
  ) {
    super(message);
  }
}
