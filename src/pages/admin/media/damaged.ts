import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { fields } from '../../../base/http/serving/fields.js';
import { counted } from '../../../base/quantities.js';
import { findDamagedUploads } from '../../../operations/backups/damaged-media/damage.js';
import { putBackUploads } from '../../../operations/backups/damaged-media/put-back.js';
import { DAMAGED_ROUTE, reportDamage } from '../../../operations/backups/damaged-media/report.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';

/** So many ticks fit in a form. Where a whole folder is lost, a restore is the better tool. */
const MAX_SHOWN = 200;

export async function showDamaged(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { config } = context;
  const damaged = await findDamagedUploads(config, true);
  reportDamage(config, damaged);
  const withCopy = damaged.filter(({ goodCopy }) => goodCopy).slice(0, MAX_SHOWN);
  const without = damaged.filter(({ goodCopy }) => !goodCopy).slice(0, MAX_SHOWN);
  return adminPage(context, request, reply, 'admin/damaged-media', {
    title: 'Damaged uploads',
    styles: ['damaged-media.css'],
    folder: config.mediaDir,
    withCopy,
    without,
    more: damaged.length - withCopy.length - without.length,
  });
}

export async function putBack(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const names = fields(request.body, 'name');
  const count = await putBackUploads(context.config, names);
  const text = `Put back ${counted(count, 'file')}.`;
  const notice =
    count === names.length
      ? text
      : { text: `${text} The others were sound by now, or their copy is damaged too.`, tone: 'warning' as const };
  return redirectWithNotice(context, reply, DAMAGED_ROUTE, notice);
}
