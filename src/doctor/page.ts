import type { FastifyReply, FastifyRequest } from 'fastify';
import { adminPage } from '../admin/page.js';
import type { Context } from '../context.js';
import { field } from '../http/fields.js';
import { readProvider } from '../indieauth/provider-store.js';
import { recentRefusals } from '../micropub/refusals.js';
import { CHECK_TITLES, completed, hasFailure, summarise } from './finding.js';
import { checkPosting } from './posting.js';
import { checkSettings } from './settings.js';
import { checkStorage } from './storage.js';

/** A POST brings a token to try. It is neither stored nor shown again. */
export async function showDoctor(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { config, db } = context;
  const token = request.method === 'POST' ? field(request.body, 'token') : undefined;
  const findings = completed([
    ...checkSettings(config),
    ...(await checkStorage(config)),
    ...(await checkPosting(context, { token, cached: readProvider(context, 'owner') })),
  ]);
  return adminPage(context, request, reply, 'admin/doctor', {
    title: 'Set-up check',
    styles: ['doctor.css'],
    findings,
    titles: CHECK_TITLES,
    summary: summarise(findings),
    hasFailure: hasFailure(findings),
    refusals: recentRefusals(db),
  });
}
