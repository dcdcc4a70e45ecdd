import { createReadStream } from 'node:fs';
import { type PassThrough, Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ZipFile } from 'yazl';
import type { Context } from '../../../base/context.js';
import { type ExportEntry, exportEntries } from '../../../operations/transfer/export/entries.js';

/** The export as a zip. An entry is only made when the one before it is being sent, so the reader sets the pace. */
function zippedExport(context: Context, folder: string): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const entries = exportEntries(context);
  let current: Readable | undefined;
  const fail = (error: Error): unknown => output.destroy(error);

  // yazl searches its list from the start for each entry, so those that are sent are kept out of it until the end.
  const listed = (zip as unknown as { entries: unknown[] }).entries;
  const sent: unknown[] = [];
  const end = (): void => {
    for (const entry of [...sent, ...listed.splice(0)]) listed.push(entry);
    zip.end();
  };

  const add = (entry: ExportEntry): void => {
    sent.push(...listed.splice(0, listed.length - 1));
    const options = { mtime: new Date(entry.modifiedAt), compress: 'text' in entry };
    zip.addReadStreamLazy(`${folder}/${entry.path}`, options, (give) => {
      if (output.destroyed) return;
      try {
        current = 'text' in entry ? Readable.from([Buffer.from(entry.text)]) : createReadStream(entry.location);
        give(null, current.on('error', fail));
        addNext();
      } catch (error) {
        fail(error as Error);
      }
    });
  };
  const addNext = (): void => {
    let next = entries.next();
    for (; !next.done && next.value.kind === 'missing'; next = entries.next()) {
      context.log.warn({ file: next.value.path }, 'A media file is missing, and so is left out of the export');
    }
    if (next.done) end();
    else add(next.value);
  };
  zip.on('error', fail);
  output.on('close', () => current?.destroy());
  addNext();
  return output;
}

export function downloadExport(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const name = `starpunk-${new Date().toISOString().slice(0, 10)}`;
  reply.type('application/zip').header('Content-Disposition', `attachment; filename="${name}.zip"`);
  return reply.send(request.method === 'HEAD' ? Readable.from([]) : zippedExport(context, name));
}
