import type { FastifyReply, FastifyRequest } from 'fastify';
import { insecurityOf, TOKEN_ADDRESSES } from '../../../base/config/config.js';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { waysInThrough } from '../../../core/sessions/handover.js';
import { requireSession } from '../../../core/sessions/session.js';
import { type SettingTexts, showSetting } from '../../../core/settings/admin-settings.js';
import { STARTER } from '../../../operations/doctor/advice.js';
import { CHECK_TITLES, type Finding, summarise } from '../../../operations/doctor/finding.js';
import { checkPosting } from '../../../operations/doctor/posting.js';
import { checkReachOfApps } from '../../../operations/doctor/settings.js';
import { readProvider } from '../../../protocols/indieauth/provider-store.js';
import { siteNow } from '../../../protocols/indieauth/settings.js';
import type { Problem } from '../frame/failure.js';
import { adminPage } from '../frame/page.js';

export const SECRET = 'INDIEAUTH_INTROSPECTION_SECRET';

async function verdictOn(context: Context): Promise<Finding[]> {
  const site = siteNow(context);
  const cached = readProvider({ ...site, db: context.db }, 'owner');
  const findings = await checkPosting(site, { token: undefined, cached });
  return [...checkReachOfApps(site.config), ...findings.filter(({ check }) => check !== 'token')];
}

/** For an owner with no provider. It only fills in the form. */
function starterFor({ urls }: Context): SettingTexts {
  return {
    ADMIN_ME: urls.home,
    INDIEAUTH_METADATA_URL: '',
    INDIEAUTH_AUTHORIZATION_URL: STARTER.authorization,
    INDIEAUTH_TOKEN_URL: STARTER.token,
  };
}

export async function showApps(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  problem?: Problem,
): Promise<FastifyReply> {
  const settings = TOKEN_ADDRESSES.map((name) => showSetting(context, name));
  const [me, ...provider] = settings;
  const homeLacks = !context.config.DEV_MODE && insecurityOf('ADMIN_ME', context.urls.home);
  const offered = !homeLacks && field(request.query, 'starter') ? starterFor(context) : undefined;
  const values = settings.map(({ name, text }) => [
    name,
    problem ? field(request.body, name) : (offered?.[name] ?? text),
  ]);
  const findings = me?.isSet && !problem && !offered ? await verdictOn(context) : [];
  return adminPage(context, request, reply, 'admin/apps', {
    title: 'Posting from apps',
    styles: ['doctor.css'],
    me,
    provider,
    secret: showSetting(context, SECRET),
    values: Object.fromEntries(values),
    homeLacks,
    isStarter: offered !== undefined,
    atStake: me?.isSet && waysInThrough(context.db, me.text, requireSession(request).id),
    findings,
    titles: CHECK_TITLES,
    summary: summarise(findings),
    problem,
  });
}
