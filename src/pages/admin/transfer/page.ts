import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput, TooLarge } from '../../../base/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { readMultipart } from '../../../base/http/serving/multipart.js';
import { sizeInWords } from '../../../base/quantities.js';
import { forgetImport, refuseWhileRunning, startImport } from '../../../operations/transfer/background/runner.js';
import { findRun, type Upload } from '../../../operations/transfer/background/store.js';
import {
  hasUpload,
  receiveUpload,
  removeUpload,
  sweepUploads,
} from '../../../operations/transfer/background/uploads.js';
import { MAX_UPLOAD_BYTES } from '../../../operations/transfer/limits.js';
import type { ImportOptions } from '../../../operations/transfer/pipeline/import.js';
import type { Warning } from '../../../operations/transfer/report.js';
import { findingLine, summaryLines, unlisted } from '../../../operations/transfer/summary.js';
import { hasBodyType } from '../frame/form-bodies.js';
import { adminPage } from '../frame/page.js';

const REFRESH_SECONDS = 2;
const TYPED = ['permalink', 'author', 'encoding'] as const;
const FORM_LIMITS = { parts: 12, textBytes: 4096, fileBytes: MAX_UPLOAD_BYTES };

function listOf(label: string, findings: Warning[], count: number): object {
  const items = findings.map((finding) => ({ line: findingLine(finding), others: finding.others?.map(findingLine) }));
  return { label, count, items, rest: unlisted(findings, count) };
}

export function showTransfer(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const run = findRun(context.db);
  return adminPage(context, request, reply, 'admin/transfer', {
    title: 'Import and export',
    scripts: ['transfer.js'],
    styles: ['transfer.css'],
    refresh: run?.state === 'running' ? REFRESH_SECONDS : undefined,
    limit: sizeInWords(MAX_UPLOAD_BYTES),
    run: run && {
      ...run,
      lines: run.summary && summaryLines(run.summary),
      lists: run.summary && [
        listOf('Failed', run.summary.failures, run.summary.failed),
        listOf('Warnings', run.summary.warnings, run.summary.warned),
      ],
      asks: /--(author|permalink|encoding)|pattern/.test(`${run.error} ${run.summary?.notices}`),
      canContinue: hasUpload(context.config, run),
    },
  });
}

function typedOptions(lookUp: (name: string) => string | undefined): Pick<ImportOptions, (typeof TYPED)[number]> {
  return Object.fromEntries(TYPED.map((name) => [name, lookUp(name)?.trim()]).filter(([, value]) => value));
}

function backToPage({ urls }: Context, reply: FastifyReply): FastifyReply {
  return reply.redirect(urls.path('/admin/transfer'), 303);
}

export async function uploadArchive(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { config, db } = context;
  refuseWhileRunning(context);
  if (Number(request.headers['content-length']) > MAX_UPLOAD_BYTES) {
    throw new TooLarge(
      'archive',
      `An upload can have at most ${sizeInWords(MAX_UPLOAD_BYTES)}. Use "starpunk import".`,
    );
  }
  await sweepUploads(config, findRun(db));
  const fields = new Map<string, string>();
  let upload: Upload | undefined;
  try {
    const parts = hasBodyType(request, 'multipart/form-data')
      ? readMultipart(request.raw, FORM_LIMITS, ['archive'])
      : [];
    for await (const part of parts) {
      if (part.kind === 'text') fields.set(part.name, part.value.trim());
      else if (upload) throw new InvalidInput('archive', 'Upload one file at a time.');
      else upload = await receiveUpload(config, part.filename, part.stream);
    }
    if (!upload) throw new InvalidInput('archive', 'Choose a file to import.');
    const [dryRun, asDrafts, fetchMedia] = ['dry-run', 'as-drafts', 'fetch-media'].map((name) => fields.has(name));
    await startImport(context, upload, { dryRun, asDrafts, fetchMedia, ...typedOptions((name) => fields.get(name)) });
  } catch (error) {
    if (upload) await removeUpload(config, upload);
    throw error;
  }
  // The script loads the page itself.
  return request.headers.accept === 'application/json' ? {} : backToPage(context, reply);
}

/** Imports the file that is still here from a check, a failure or an interruption. */
export async function continueImport(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const run = findRun(context.db);
  if (!run || !hasUpload(context.config, run)) throw new InvalidInput('archive', 'The file is gone. Upload it again.');
  const dryRun = run.options.dryRun && run.state !== 'done';
  const asDrafts = run.options.asDrafts || field(request.body, 'as-drafts') !== '';
  // The form shows the typed options again, so that an answer needs no second upload.
  const typed = field(request.body, 'revised') ? typedOptions((name) => field(request.body, name)) : run.options;
  await startImport(context, run, { ...typed, fetchMedia: run.options.fetchMedia, dryRun, asDrafts });
  return backToPage(context, reply);
}

export async function dismissImport(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await forgetImport(context);
  return backToPage(context, reply);
}
