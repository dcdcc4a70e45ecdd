import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { showSetting } from '../../../core/settings/admin-settings.js';
import { whyUnfollowable } from '../../../protocols/activitypub/reach.js';
import { countFollowers } from '../../../protocols/activitypub/stored/followers.js';
import { findIdentity } from '../../../protocols/activitypub/stored/identity.js';
import type { Problem } from '../frame/failure.js';
import { adminPage } from '../frame/page.js';

/** What the form for the handle shows. It offers the one by which the site was last known, wherever that was set. */
export function handleForm(context: Context, request: FastifyRequest, problem?: Problem): object {
  const { config, db, urls } = context;
  const identity = findIdentity(db);
  const [, knownName = '', knownDomain = ''] = identity?.knownHandle.split('@') ?? [];
  const isOwnDomain = !identity || knownDomain === new URL(identity.knownActor).host;
  const [username, domain] = [showSetting(context, 'FEDIVERSE_USERNAME'), showSetting(context, 'FEDIVERSE_DOMAIN')];
  const values = username.isSet
    ? { username: username.text, domain: domain.text }
    : { username: knownName, domain: isOwnDomain ? '' : knownDomain };
  return {
    username,
    domain,
    values: problem ? { username: field(request.body, 'username'), domain: field(request.body, 'domain') } : values,
    host: new URL(urls.home).host,
    obstacle: whyUnfollowable(config),
    problem,
  };
}

/** The page while the fediverse is off. */
export function showOffer(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  problem?: Problem,
): FastifyReply {
  return adminPage(context, request, reply, 'admin/fediverse-off', {
    title: 'Fediverse',
    styles: ['fediverse.css'],
    form: handleForm(context, request, problem),
    followers: countFollowers(context.db),
    knownHandle: findIdentity(context.db)?.knownHandle,
  });
}
