import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { findJob } from '../../../base/jobs/store.js';
import { settingOf, showSetting, storeSettings } from '../../../core/settings/admin-settings.js';
import { type Problem, reportProblem } from '../frame/failure.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { refusePrivateAddress, typedSettings } from './typed.js';

export function showHub(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  problem?: Problem,
): FastifyReply {
  const hub = showSetting(context, 'WEBSUB_HUB');
  return adminPage(context, request, reply, 'admin/hub', {
    title: 'Feed hub',
    hub,
    value: problem ? field(request.body, hub.name) : hub.text,
    lastPing: hub.isSet && findJob(context.db, 'ping-hub', '')?.result,
    problem,
  });
}

export async function saveHub(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { db } = context;
  try {
    const changes = typedSettings(context, { WEBSUB_HUB: 'The hub’s address' }, (name) => field(request.body, name));
    if (changes.WEBSUB_HUB) await refusePrivateAddress(context, 'WEBSUB_HUB', changes.WEBSUB_HUB);
    await db.write(() => storeSettings(context, changes));
  } catch (error) {
    return showHub(context, request, reply, reportProblem(reply, error));
  }
  const notice = settingOf(context, 'WEBSUB_HUB') ? 'Your feeds now name this hub.' : 'Your feeds now name no hub.';
  return redirectWithNotice(context, reply, '/admin/hub', notice);
}
