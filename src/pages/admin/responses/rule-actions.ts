import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import type { Rule } from '../../../core/people/person.js';
import { findPerson } from '../../../core/people/store.js';
import { ownRule, removeDomainRule } from '../../../core/responses/domains.js';
import { applyAccountRule, readDomain, setDomainRule } from '../../../core/responses/moderation.js';
import { decide } from './undo.js';

function ruleIn(body: unknown): Rule | null {
  const rule = field(body, 'rule');
  if (rule === 'trusted' || rule === 'blocked') return rule;
  if (rule === 'none') return null;
  throw new InvalidInput('rule', '"rule" must be trusted, blocked or none.');
}

function ruleNotice(name: string, rule: Rule | null): string {
  if (!rule) return `The rule for ${name} is removed.`;
  return rule === 'trusted'
    ? `Responses from ${name} now show without approval.`
    : `${name} is blocked, and its responses are rejected.`;
}

export function setRule(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const [domain, rule] = [readDomain(field(body, 'domain')), ruleIn(body)];
  const change = async (): Promise<string> => {
    await (rule ? setDomainRule(db, domain, rule) : db.write(() => removeDomainRule(db, domain)));
    return ruleNotice(domain, rule);
  };
  return decide(context, reply, change, { domain, rule: ownRule(db, domain) ?? '' });
}

export function setAccountRule(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const [account, rule] = [field(body, 'account'), ruleIn(body)];
  const handle = field(body, 'handle') || account;
  const change = async (): Promise<string> => {
    await db.write(() => applyAccountRule(db, { account, handle, rule }));
    return ruleNotice(handle, rule);
  };
  return decide(context, reply, change, { account, rule: findPerson(db, account)?.rule ?? '' });
}
