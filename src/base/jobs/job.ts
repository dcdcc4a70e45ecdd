import type { Context } from '../context.js';
import { UserError } from '../errors.js';

/** Each kind of job, and what it needs to know. Whoever queues a kind adds it here with `declare module`. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be added to
export interface Payloads {}

export type JobKind = keyof Payloads;

export const JOB_STATES = ['waiting', 'running', 'held', 'done', 'skipped', 'failed'] as const;
export type JobState = (typeof JOB_STATES)[number];

/** How a job ended, in a sentence for the owner. `skipped`: there turned out to be nothing to do. */
export interface Outcome {
  state: 'done' | 'skipped' | 'failed';
  result: string;
  /** For a job that polls: it then waits until this time, with all its tries ahead of it. */
  againAt?: number;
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

/** For the owner, who has to send or drop a held job. Jobs that are described alike are decided together. */
export interface HeldDescription {
  noteId?: number;
  /** What sending it would do: "Delete the copy on @ada@example.social". */
  action: string;
  /** What may come of either choice. */
  advice: string;
  /** Where the owner can see whether it has been done already. */
  url?: string;
}

export interface HeldRules<Kind extends JobKind> {
  describe(context: Context, payload: Payloads[Kind]): HeldDescription;
  /** Keeps later changes from sending it after all, or from missing what the lost site sent. It runs in a write. */
  drop?(context: Context, payload: Payloads[Kind]): void;
}

export interface JobDefinition<Kind extends JobKind> {
  /**
   * What a restored site does with it. `run`: it only reads what is public. `pause`: it reads with the keys of an
   * account, so at another address it waits for the owner's word. `hold`: it tells somebody something, so the owner
   * also decides on each one that was waiting in the backup or came up in the pause.
   */
  afterRestore: 'run' | 'pause' | 'hold';
  /** Something other than the owner's "Retry" takes up its failed jobs, so a restore holds those too. */
  holdsFailed?: boolean;
  /** Without these, a held job is listed as `describe` has it. */
  loadHeldRules?(): Promise<HeldRules<Kind>>;
  /** The pause after each failed try. When they run out, the job has failed. */
  retryDelaysMs: readonly number[];
  /** How many may be under way in each worker. Default: `SLOTS_PER_KIND`. */
  slots?: number;
  /** How many each worker may start in a second, so that thousands at once leave time for readers. */
  perSecond?: number;
  /** While this is false the jobs wait, and their handler is not loaded. */
  isEnabled?(context: Context): boolean;
  load(): Promise<JobHandler<Kind>>;
  describe(context: Context, payload: Payloads[Kind]): JobDescription;
  /** Runs in the write that ends the job, also when its tries have run out: the place to tell the owner of a failure. */
  onEnd?(context: Context, payload: Payloads[Kind], outcome: Outcome): void;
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

/** The trouble is with the whole server, so its other jobs of this kind wait too, behind those of working servers. */
export class PeerUnavailable extends TryLater {}
