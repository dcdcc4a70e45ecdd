import { tagRoute } from '../base/http/urls.js';
import type { JobTable } from '../base/jobs/job.js';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const PATIENT = [5 * SECOND, 30 * SECOND, 2 * MINUTE, 10 * MINUTE, HOUR, 6 * HOUR, 24 * HOUR];

/** Every kind of job. A handler is loaded when its first job is due. */
export const JOBS = {
  'send-webmention': {
    retryDelaysMs: PATIENT,
    load: async () => (await import('../protocols/webmention/send.js')).sendWebmention,
    describe: ({ urls }, { target, slug }) => ({ what: 'Webmention to', url: target, note: urls.note(slug) }),
  },
  'verify-webmention': {
    // Strangers cause these, so they do not get to hold a place in the queue for long.
    retryDelaysMs: [5 * SECOND, 2 * MINUTE, 30 * MINUTE],
    load: async () => (await import('../protocols/webmention/verify.js')).verifyWebmention,
    describe: (_context, { source, target }) => ({ what: 'Webmention from', url: source, note: target }),
  },
  'ping-hub': {
    retryDelaysMs: PATIENT,
    load: async () => (await import('../protocols/websub/ping.js')).pingHub,
    describe: ({ urls }, { tag }) => ({ what: 'Hub ping for', url: tag ? urls.absolute(tagRoute(tag)) : urls.home }),
  },
  'copy-note': {
    retryDelaysMs: PATIENT,
    load: async () => (await import('../protocols/syndication/copy-note.js')).copyNote,
    describe: ({ urls }, { account, note }) => ({
      what: 'Copy on',
      url: account,
      note: note === null ? undefined : urls.absolute(`/admin/notes/${note}`),
    }),
  },
  'read-responses': {
    retryDelaysMs: PATIENT,
    load: async () => (await import('../protocols/syndication/read-responses.js')).readResponses,
    describe: (_context, { account }) => ({ what: 'Responses from', url: account }),
  },
} as Partial<JobTable> as JobTable;
