import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { counted } from '../../../base/quantities.js';
import { type SettingTexts, settingOf, showSetting, storeSettings } from '../../../core/settings/admin-settings.js';
import { countOwnBackups } from '../../../operations/backups/folder/own.js';
import { destinationOf } from '../../../operations/backups/store/destination.js';
import { intervalInWords } from '../../../operations/backups/summary.js';
import { doWhatIsDue } from '../../../operations/backups/supervise.js';
import { type Problem, reportProblem } from '../frame/failure.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { typedSettings } from '../settings/typed.js';
import { BACKUPS } from './store.js';

const LABELS = { BACKUP_INTERVAL: 'How often', BACKUP_KEEP: 'How many to keep' };
const HOUR = 3600;
const INTERVALS = [HOUR, 6 * HOUR, 12 * HOUR, 24 * HOUR, 7 * 24 * HOUR, 0];

function oftenInWords(seconds: number): string {
  return seconds === 0 ? 'Only when I ask' : `Every ${intervalInWords(seconds)}`;
}

export function showSchedule(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  problem?: Problem,
): FastifyReply {
  const [interval, keep] = [showSetting(context, 'BACKUP_INTERVAL'), showSetting(context, 'BACKUP_KEEP')];
  const [often, many] = [interval, keep].map(({ name, text }) => (problem ? field(request.body, name) : text));
  return adminPage(context, request, reply, 'admin/backup-schedule', {
    title: 'Backup schedule',
    interval: { ...interval, text: oftenInWords(Number(interval.text)) },
    choices: INTERVALS.map((value) => ({ value, label: oftenInWords(value), isChosen: String(value) === often })),
    keep,
    many,
    problem,
  });
}

/** What keeping only `keep` would delete, if anything. A store can hold backups that this machine never had. */
async function lossFrom(context: Context, keep: number): Promise<string | undefined> {
  if (keep >= settingOf(context, 'BACKUP_KEEP')) return undefined;
  const surplus = (await countOwnBackups(context)) - keep;
  const places = [
    surplus > 0 && `the oldest ${surplus === 1 ? 'backup' : counted(surplus, 'backup')} on this machine`,
    destinationOf(context) && `all but the newest ${keep} in the store`,
  ].filter(Boolean);
  return places.length > 0 ? `Keeping ${keep} deletes ${places.join(', and ')}. That cannot be undone.` : undefined;
}

async function changesIn(context: Context, body: unknown): Promise<SettingTexts> {
  const changes = typedSettings(context, LABELS, (name) => field(body, name));
  const { BACKUP_INTERVAL: often, BACKUP_KEEP: many } = changes;
  if (often !== undefined && !INTERVALS.map(String).includes(often)) {
    throw new InvalidInput('BACKUP_INTERVAL', 'Choose from the list how often to back up.');
  }
  if (many === '') throw new InvalidInput('BACKUP_KEEP', 'Say how many backups to keep.');
  // The box holds the number, so that it agrees to no other.
  const loss = many && field(body, 'confirm') !== many && (await lossFrom(context, Number(many)));
  if (loss) throw new InvalidInput('confirm', `${loss} Tick the box and save again, if you mean it.`);
  return changes;
}

export async function saveSchedule(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  try {
    const changes = await changesIn(context, request.body);
    await context.db.write(() => storeSettings(context, changes));
  } catch (error) {
    return showSchedule(context, request, reply, reportProblem(reply, error));
  }
  await doWhatIsDue(context, () => process.uptime() * 1000);
  return redirectWithNotice(context, reply, BACKUPS, 'The schedule is saved.');
}
