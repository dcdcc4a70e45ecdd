import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { field, fields as valuesIn } from '../../../base/http/serving/fields.js';
import { deleteMedia } from '../../../core/media/library.js';
import type { MediaFile } from '../../../core/media/store.js';
import { sessionOf } from '../../../core/sessions/session.js';
import { avatarUrl } from '../../../core/settings/avatar.js';
import {
  DEFAULT_SITE_SETTINGS,
  hasSiteSettings,
  readSiteSettings,
  type SiteSettings,
} from '../../../core/settings/store.js';
import { updateSiteSettings } from '../../../core/update-settings.js';
import { bookmarklets } from '../devices/bookmarklets.js';
import { type Problem, reportProblem } from '../frame/failure.js';
import { LINKED_MEDIA_HEADERS } from '../frame/headers.js';
import { holdForm, NOT_SAVED_YET } from '../frame/held-form.js';
import { adminPage, plainPage, redirectWithNotice } from '../frame/page.js';
import { readFields, readSubmission } from '../frame/submission.js';
import { languageChoices, TRANSLATED } from './languages.js';

type Changes = Partial<SiteSettings>;

const FIELDS = ['name', 'description', 'author', 'avatar', 'links', 'language', 'timeZone', 'css'];

function changesIn(body: unknown): Changes {
  const given = FIELDS.flatMap((name) => {
    const text = valuesIn(body, name)[0]?.replace(/\r\n?/g, '\n');
    return text === undefined ? [] : [[name, name === 'links' ? text.split(/\s+/).filter(Boolean) : text]];
  });
  const language = field(body, 'language-code').trim();
  return { ...Object.fromEntries(given), ...(language && { language }) };
}

function formData(context: Context, changes: Changes, problem?: Problem): object {
  const stored = readSiteSettings(context.db);
  const avatar = avatarUrl(context, stored.avatar);
  const values = { ...stored, avatar, ...changes };
  return {
    values,
    problem,
    avatar,
    zones: [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone'), values.timeZone])],
  };
}

function settingsPage(context: Context, reply: FastifyReply, changes: Changes = {}, problem?: Problem): FastifyReply {
  reply.headers(LINKED_MEDIA_HEADERS);
  return adminPage(context, reply.request, reply, 'admin/site', {
    title: 'Your site',
    languages: languageChoices(readSiteSettings(context.db).language),
    translated: TRANSLATED,
    bookmarklets: bookmarklets(context.urls),
    ...formData(context, changes, problem),
  });
}

export function showSettings(context: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return settingsPage(context, reply);
}

async function keptAsAvatar(context: Context, file: MediaFile): Promise<string> {
  if (file.type.startsWith('image/')) return context.urls.media((file.variants[0] ?? file).name);
  await deleteMedia(context, file.name);
  throw new InvalidInput('file', 'The avatar has to be a photo.');
}

export async function saveSettings(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { fields, files, failure } = await readSubmission(context, request);
  const changes = changesIn(fields);
  try {
    if (failure) throw failure;
    if (files[0]) changes.avatar = await keptAsAvatar(context, files[0]);
    await updateSiteSettings(context.db, changes);
  } catch (error) {
    return settingsPage(context, reply, changes, reportProblem(reply, error));
  }
  return redirectWithNotice(context, reply, '/admin/site', 'Saved.');
}

export async function rescueSettings(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const fields = await readFields(request);
  if (!sessionOf(request)) return holdForm(context, request, reply, fields);
  return settingsPage(context, reply, changesIn(fields), { message: NOT_SAVED_YET });
}

function welcomePage(context: Context, reply: FastifyReply, changes: Changes, problem?: Problem): FastifyReply {
  const data = { title: 'Welcome', scripts: ['welcome.js'], ...formData(context, changes, problem) };
  return plainPage(context, reply, 'admin/welcome', data);
}

export function showWelcome(context: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  if (hasSiteSettings(context.db)) return reply.redirect(context.urls.path('/admin'), 303);
  return welcomePage(context, reply, { name: '' });
}

export async function saveWelcome(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const changes = changesIn(request.body);
  try {
    await updateSiteSettings(context.db, { ...changes, name: changes.name?.trim() || DEFAULT_SITE_SETTINGS.name });
  } catch (error) {
    return welcomePage(context, reply, changes, reportProblem(reply, error));
  }
  return reply.redirect(context.urls.path('/admin'), 303);
}
