import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { checkFeatures } from '../../../operations/doctor/features.js';
import { CHECK_TITLES, completed, summarise } from '../../../operations/doctor/finding.js';
import { checkPosting } from '../../../operations/doctor/posting.js';
import { checkSettings } from '../../../operations/doctor/settings.js';
import { checkStorage } from '../../../operations/doctor/storage.js';
import { readProvider } from '../../../protocols/indieauth/provider-store.js';
import { siteNow } from '../../../protocols/indieauth/settings.js';
import { recentRefusals } from '../../../protocols/micropub/refusals.js';
import { adminPage } from '../frame/page.js';

/** A POST brings a token to try. It is neither stored nor shown again. */
export async function showDoctor(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { db } = context;
  const site = siteNow(context);
  const { config } = site;
  const token = request.method === 'POST' ? field(request.body, 'token') : undefined;
  const findings = completed([
    ...checkSettings(config),
    ...(await checkStorage(config)),
    ...(await checkPosting(site, { token, cached: readProvider({ config, db }, 'owner') })),
    ...(await checkFeatures(site, false)),
  ]);
  return adminPage(context, request, reply, 'admin/doctor', {
    title: 'Set-up check',
    styles: ['doctor.css'],
    findings,
    titles: CHECK_TITLES,
    summary: summarise(findings),
    refusals: recentRefusals(db),
  });
}
