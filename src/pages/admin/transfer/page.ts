import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput, TooLarge } from '../../../base/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { readMultipart } from '../../../base/http/serving/multipart.js';
import { sizeInWords } from '../../../base/quantities.js';
import { inPageWords, optionsAdvisedIn } from '../../../operations/transfer/advice.js';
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
import { hasBodyType, isFromScript } from '../frame/form-bodies.js';
import { adminPage } from '../frame/page.js';

const REFRESH_SECONDS = 2;
const TYPED = ['permalink', 'author', 'encoding'] as const;
const FORM_LIMITS = { parts: 12, textBytes: 4096, fileBytes: MAX_UPLOAD_BYTES };

const lineOf = (finding: Warning): string => inPageWords(findingLine(finding));

function listOf(label: string, findings: Warning[], count: number): object {
  const items = findings.map((finding) => ({ line: lineOf(finding), others: finding.others?.map(lineOf) }));
  return { label, count, items, rest: unlisted(findings, count) };
}

export function showTransfer(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const run = findRun(context.db);
  const advised = optionsAdvisedIn(run?.summary ?? run?.error ?? '');
  return adminPage(context, request, reply, 'admin/transfer', {
    title: 'Import and export',
    scripts: ['transfer.js'],
    styles: ['transfer.css'],
    refresh: run?.state === 'running' ? REFRESH_SECONDS : undefined,
    limit: sizeInWords(MAX_UPLOAD_BYTES),
    run: run && {
      ...run,
      error: run.error && inPageWords(run.error),
      lines: run.summary && summaryLines(run.summary).map(inPageWords),
      lists: run.summary && [
        listOf('Failed', run.summary.failures, run.summary.failed),
        listOf('Warnings', run.summary.warnings, run.summary.warned),
      ],
      asks: TYPED.some((name) => run.options[name] || advised.includes(name)),
      canContinue: hasUpload(context.config, run),
    },
  });
}

function optionsIn(lookUp: (name: string) => string | undefined): ImportOptions {
  const typed = TYPED.map((name) => [name, lookUp(name)?.trim()]).filter(([, value]) => value);
  const [dryRun, asDrafts, fetchMedia] = ['dry-run', 'as-drafts', 'fetch-media'].map(
    (name) => lookUp(name) !== undefined,
  );
  return { dryRun, asDrafts, fetchMedia, ...Object.fromEntries(typed) };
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
    await startImport(
      context,
      upload,
      optionsIn((name) => fields.get(name)),
    );
  } catch (error) {
    if (upload) await removeUpload(config, upload);
    throw error;
  }
  // The script loads the page itself.
  return isFromScript(request) ? {} : backToPage(context, reply);
}

/** Imports the file that is still here from the last time, perhaps with other options. */
export async function continueImport(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const run = findRun(context.db);
  if (!run || !hasUpload(context.config, run)) throw new InvalidInput('archive', 'The file is gone. Upload it again.');
  const given = optionsIn((name) => field(request.body, name) || undefined);
  // A check that did not get to its end is tried again as a check.
  const dryRun = given.dryRun || (run.options.dryRun && run.state !== 'done');
  // The form shows all options again, except after an interruption.
  const options = field(request.body, 'revised')
    ? given
    : { ...run.options, asDrafts: run.options.asDrafts || given.asDrafts };
  await startImport(context, run, { ...options, dryRun });
  return backToPage(context, reply);
}

export async function dismissImport(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await forgetImport(context);
  return backToPage(context, reply);
}
