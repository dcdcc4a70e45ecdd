import { hash } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { dropHeldJob, sendHeldJob } from '../../../base/jobs/held.js';
import type { HeldDescription, HeldRules, JobKind, JobTable } from '../../../base/jobs/job.js';
import { type ListedJob, listHeldJobs } from '../../../base/jobs/store.js';

/** Held jobs that are one thing to the owner, such as the deliveries of one note to all its servers. */
export interface Decision extends HeldDescription {
  /** It changes with what sending would do, so that a page from before then cannot send it. */
  key: string;
  /** Why it is held. */
  reason: string;
  jobs: ListedJob[];
}

export type Rules = Record<JobKind, HeldRules<JobKind>>;

async function rulesOf<Kind extends JobKind>(table: JobTable, kind: Kind): Promise<HeldRules<Kind>> {
  const { describe, loadHeldRules } = table[kind];
  if (loadHeldRules) return loadHeldRules();
  return {
    describe(context, payload) {
      const { what, url } = describe(context, payload);
      return { action: `${what} ${url}`, advice: 'If it has been sent already, it may arrive twice.' };
    },
  };
}

export async function loadRules(table: JobTable): Promise<Rules> {
  const kinds = Object.keys(table) as JobKind[];
  return Object.fromEntries(await Promise.all(kinds.map(async (kind) => [kind, await rulesOf(table, kind)])));
}

/** The oldest first. */
export function listDecisions(context: Context, rules: Rules): Decision[] {
  const decisions = new Map<string, Decision>();
  for (const job of listHeldJobs(context.db)) {
    const description = rules[job.kind].describe(context, job.payload);
    const key = hash('sha256', `${job.kind} ${description.noteId} ${description.action}`).slice(0, 16);
    const decision = decisions.get(key) ?? { ...description, key, reason: job.result, jobs: [] };
    decision.jobs.push(job);
    decisions.set(key, decision);
  }
  return [...decisions.values()];
}

/** Stands for all of these decisions, and for no list that has gained or lost one. */
export function keyOfAll(decisions: Decision[]): string {
  return hash('sha256', decisions.map(({ key }) => key).join()).slice(0, 32);
}

/** Sends or drops what `key` stands for. Resolves to how many decisions that was. */
export function decide(context: Context, rules: Rules, key: string, verdict: 'send' | 'drop'): Promise<number> {
  const { db } = context;
  return db.write(() => {
    const all = listDecisions(context, rules);
    const chosen = key === keyOfAll(all) ? all : all.filter((decision) => decision.key === key);
    for (const { id, kind, payload } of chosen.flatMap(({ jobs }) => jobs)) {
      if (verdict === 'send') sendHeldJob(db, id);
      else {
        dropHeldJob(db, id);
        rules[kind].drop?.(context, payload);
      }
    }
    return chosen.length;
  });
}
