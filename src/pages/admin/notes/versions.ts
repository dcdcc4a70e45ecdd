import { setImmediate } from 'node:timers/promises';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { notFound } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import type { Properties } from '../../../core/notes/properties.js';
import { earlierVersions } from '../../../core/notes/store.js';
import { updateNote } from '../../../core/notes/writing/publishing.js';
import { readTimeZone } from '../../../core/settings/store.js';
import { formOf } from '../editor/form.js';
import { noteRow, requestedNote } from '../editor/note-rows.js';
import { summarize, unshownProperties } from '../editor/summary.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { versionChanges } from './version-changes.js';

export const VERSIONS_PER_PAGE = 10;

/** Going back to an earlier text must not publish, hide, move or copy a note, nor forget where its copies are. */
const NEVER_RESTORED = [
  'post-status',
  'visibility',
  'published',
  'mp-channel',
  'pinned',
  'comments',
  'mp-syndicate-to',
  'syndication',
];

export async function listVersions(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db, urls } = context;
  const note = requestedNote(context, request);
  const zone = readTimeZone(db);
  const upTo = Number(field(request.query, 'from')) || note.version;
  const current = { version: note.version, savedAt: note.updatedAt, properties: note.properties };
  const found = [
    ...(upTo >= note.version ? [current] : []),
    ...earlierVersions(db, note.id, VERSIONS_PER_PAGE + 1, upTo),
  ];
  const pathFrom = (version: number): string => urls.path(`/admin/notes/${note.id}/versions?from=${version}`);
  const older = found[VERSIONS_PER_PAGE];
  const versions = [];
  for (const [at, { version, savedAt, properties }] of found.slice(0, VERSIONS_PER_PAGE).entries()) {
    const former = found[at + 1];
    const facts = {
      ...summarize(formOf({ properties }, zone)),
      'Also holds': unshownProperties(properties).join(', '),
    };
    versions.push({
      version,
      savedAt,
      isCurrent: version === note.version,
      facts: Object.entries(facts).filter(([, value]) => value),
      changes: former && versionChanges(former.properties, properties, zone),
    });
    // Readers get their turn between the comparisons.
    await setImmediate();
  }
  return adminPage(context, request, reply, 'admin/versions', {
    title: 'Versions',
    row: noteRow(context, note),
    styles: ['versions.css'],
    versions,
    previous: upTo < note.version && pathFrom(upTo + VERSIONS_PER_PAGE),
    next: older && pathFrom(older.version),
  });
}

function restored(earlier: Properties, current: Properties): Properties {
  return Object.fromEntries([
    ...Object.entries(earlier).filter(([name]) => !NEVER_RESTORED.includes(name)),
    // Nor must it reveal a place that has been hidden since.
    ...Object.entries(current).filter(([name]) => NEVER_RESTORED.includes(name) || name === 'location-visibility'),
  ]);
}

/** The note as it is now becomes an earlier version itself, so nothing is lost. */
export async function restoreVersion(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { id } = requestedNote(context, request);
  const version = Number(field(request.params, 'version'));
  const [earlier] = earlierVersions(context.db, id, 1, version);
  if (earlier?.version !== version) throw notFound();
  await updateNote(context, id, { properties: (current) => restored(earlier.properties, current.properties) });
  return redirectWithNotice(context, reply, `/admin/notes/${id}`, { text: `Restored version ${version}.`, note: id });
}
