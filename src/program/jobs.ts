import { isWebUrl, tagRoute } from '../base/http/urls.js';
import type { JobTable } from '../base/jobs/job.js';
import { settleDelivery } from '../core/answers/private-answers.js';
import { federates } from '../core/settings/fediverse.js';
import { settleFollow, settleLookUp } from '../protocols/activitypub/stored/follow-requests.js';
import { reportCopy } from '../protocols/syndication/failures.js';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const PATIENT = [5 * SECOND, 30 * SECOND, 2 * MINUTE, 10 * MINUTE, HOUR, 6 * HOUR, 24 * HOUR];

/** Every kind of job. A handler is loaded when its first job is due. */
export const JOBS: JobTable = {
  'send-webmention': {
    afterRestore: 'hold',
    loadHeldRules: async () => (await import('../protocols/webmention/held.js')).HELD_WEBMENTIONS,
    retryDelaysMs: PATIENT,
    load: async () => (await import('../protocols/webmention/send.js')).sendWebmention,
    describe: ({ urls }, { target, slug }) => ({ what: 'Webmention to', url: target, note: urls.note(slug) }),
  },
  'verify-webmention': {
    afterRestore: 'run',
    // Strangers cause these, so they do not get to hold a place in the queue for long.
    retryDelaysMs: [5 * SECOND, 2 * MINUTE, 30 * MINUTE],
    load: async () => (await import('../protocols/webmention/verify.js')).verifyWebmention,
    describe: (_context, { source, target }) => ({ what: 'Webmention from', url: source, note: target }),
  },
  'ping-hub': {
    afterRestore: 'hold',
    loadHeldRules: async () => (await import('../protocols/websub/held.js')).HELD_PINGS,
    retryDelaysMs: PATIENT,
    load: async () => (await import('../protocols/websub/ping.js')).pingHub,
    describe: ({ urls }, { tag }) => ({ what: 'Hub ping for', url: tag ? urls.absolute(tagRoute(tag)) : urls.home }),
  },
  'copy-note': {
    afterRestore: 'hold',
    holdsFailed: true,
    loadHeldRules: async () => (await import('../protocols/syndication/held.js')).HELD_COPIES,
    retryDelaysMs: PATIENT,
    load: async () => (await import('../protocols/syndication/copy-note.js')).copyNote,
    onEnd: reportCopy,
    describe: ({ urls }, { account, note }) => ({
      what: 'Copy on',
      url: account,
      note: note === null ? undefined : urls.absolute(`/admin/notes/${note}`),
    }),
  },
  'read-responses': {
    afterRestore: 'pause',
    retryDelaysMs: PATIENT,
    load: async () => (await import('../protocols/syndication/read-responses.js')).readResponses,
    describe: (_context, { account }) => ({ what: 'Responses from', url: account }),
  },
  'fetch-card': {
    afterRestore: 'run',
    retryDelaysMs: [30 * SECOND, 10 * MINUTE, 6 * HOUR],
    load: async () => (await import('../protocols/link-cards/fetch.js')).fetchCard,
    describe: (_context, { url }) => ({ what: 'Card for', url }),
  },
  'fetch-face': {
    afterRestore: 'run',
    retryDelaysMs: [10 * MINUTE],
    // Each takes a turn in the photo process, where the owner's uploads wait too.
    slots: 2,
    load: async () => (await import('../protocols/faces/fetch.js')).fetchFace,
    describe: (_context, { url }) => ({ what: 'Face from', url }),
  },
  notify: {
    // What a backup had still to tell is dropped as it is restored.
    afterRestore: 'pause',
    retryDelaysMs: [30 * SECOND, 2 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, HOUR],
    load: async () => (await import('../protocols/notifications/notify.js')).notify,
    describe: ({ urls }) => ({ what: 'Notification, as set on', url: urls.absolute('/admin/notifications') }),
  },
  'federate-note': {
    afterRestore: 'hold',
    loadHeldRules: async () => (await import('../protocols/activitypub/outgoing/held.js')).HELD_NOTES,
    retryDelaysMs: PATIENT,
    isEnabled: federates,
    load: async () => (await import('../protocols/activitypub/outgoing/federate.js')).federateNote,
    describe: ({ urls }, { slug }) => ({ what: 'Fediverse post for', url: urls.note(slug) }),
  },
  'fetch-post': {
    afterRestore: 'pause',
    retryDelaysMs: [5 * SECOND, 2 * MINUTE, 30 * MINUTE, 6 * HOUR],
    isEnabled: federates,
    load: async () => (await import('../protocols/activitypub/incoming/fetch-post.js')).fetchPost,
    describe: (_context, { id }) => ({ what: 'Fediverse post from', url: id }),
  },
  'read-accounts': {
    afterRestore: 'pause',
    retryDelaysMs: PATIENT,
    isEnabled: federates,
    load: async () => (await import('../protocols/activitypub/rereading.js')).readAccounts,
    describe: ({ urls }) => ({ what: 'Names of the accounts known to', url: urls.home }),
  },
  'tell-block': {
    afterRestore: 'pause',
    retryDelaysMs: PATIENT,
    isEnabled: federates,
    load: async () => (await import('../protocols/activitypub/outgoing/untold-blocks.js')).tellBlock,
    describe: (_context, { account }) => ({ what: 'Block of', url: account }),
  },
  'follow-account': {
    // It only looks the account up. The `Follow` is a delivery.
    afterRestore: 'pause',
    retryDelaysMs: [30 * SECOND, 10 * MINUTE, HOUR, 6 * HOUR],
    isEnabled: federates,
    load: async () => (await import('../protocols/activitypub/outgoing/follow-account.js')).followAccount,
    onEnd: ({ db }, { source }, outcome) => settleLookUp(db, source, outcome),
    describe: ({ urls }, { account }) => ({
      what: 'Request to follow',
      url: isWebUrl(account) ? account : urls.absolute('/admin/following'),
    }),
  },
  'deliver-activity': {
    afterRestore: 'hold',
    loadHeldRules: async () => (await import('../protocols/activitypub/outgoing/held.js')).HELD_DELIVERIES,
    retryDelaysMs: [...PATIENT, 24 * HOUR, 24 * HOUR],
    // Most of a slot's time is spent waiting for another server.
    slots: 128,
    perSecond: 125,
    isEnabled: federates,
    load: async () => (await import('../protocols/activitypub/outgoing/deliver.js')).deliverActivity,
    onEnd({ db }, message, outcome) {
      if ('answer' in message) settleDelivery(db, message.answer, outcome);
      if ('activity' in message && message.type === 'Follow') settleFollow(db, String(message.activity.id), outcome);
    },
    describe: (_context, { type, inbox }) => ({ what: `${type} to`, url: inbox }),
  },
};
