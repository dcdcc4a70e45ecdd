import type { AccountResponse } from '../../../core/responses/from-accounts.js';
import type { ResponseType } from '../../../core/responses/response.js';
import type { Draft } from '../drafts/draft.js';
import type { Refusal } from './requests.js';

/** Anyone's post on a service. */
export interface Found {
  id: string;
  /** Mastodon: whom a reply has to name. */
  handle?: string;
  /** Bluesky: its version, and the first post of its thread. */
  cid?: string;
  root?: { uri: string; cid: string };
}

export interface PostPlan {
  kind: 'post';
  draft: Draft;
  parent?: Found;
}

export type Plan = PostPlan | { kind: 'like' | 'repost'; target: Found };

/** Stored before a copy is sent: all that it takes to find the copy if no answer comes. */
export interface Attempt {
  kind: Plan['kind'];
  key: string;
  /** Mastodon: the account's newest post before this one, and how this one reads. */
  after?: { id: string; time: number };
  gist?: string;
}

/** A copy that is there. */
export interface Placed {
  kind: Plan['kind'];
  id: string;
  /** Empty for a like or repost, which has no page. */
  url: string;
  /** Mastodon: the server's id for each photo, by ours. */
  media?: Record<string, string>;
}

export interface Responses {
  responses: Omit<AccountResponse, 'via' | 'target'>[];
  /** There are more of these than were read, so one that is missing need not be gone. */
  partial: ResponseType[];
}

/** Tells, by its page, a post that is the copy of another note. */
export type IsCopy = (url: string) => boolean;

/** One account's side of Mastodon or Bluesky. A method throws a `Refusal`, or what is worth another try. */
export interface Service {
  /** How many requests it has made. */
  readonly requests: number;
  /** By its page, or by its `id` where that is known. */
  findPost(url: string, id?: string): Promise<Found | undefined>;
  /** Awaits `remember` just before the request that makes the copy. */
  send(plan: Plan, remember: (attempt: Attempt) => Promise<void>, earlier?: Attempt): Promise<Placed>;
  /** What an attempt made, if anything. */
  recover(attempt: Attempt, isCopy: IsCopy): Promise<Placed | undefined>;
  /** Absent where the service has no edits. Undefined if the post was deleted there. */
  edit?(placed: Placed, plan: PostPlan): Promise<Placed | undefined>;
  /** Absent where the limits are fixed. Resolves to whether a copy that is made now may fare better. */
  learnFrom?(refusal: Refusal): Promise<boolean>;
  remove(placed: Placed): Promise<void>;
  /** Only what everyone may see. Undefined if the post was deleted there. */
  read(placed: Placed, isCopy: IsCopy): Promise<Responses | undefined>;
}

/** For each copy. Likes and reposts are read in at most `pages` requests each, and deep replies in `branches`. */
export const READ_LIMITS = { replies: 1000, pages: 10, branches: 30, bytes: 32 * 1024 * 1024 };
