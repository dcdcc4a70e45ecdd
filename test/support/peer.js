import { text } from 'node:stream/consumers';
import { countJobs, listJobs } from '../../dist/base/jobs/store.js';
import { startHttpServer } from './net.js';
import { waitFor } from './wait.js';

/**
 * Another site, on loopback. `pages` maps a path to HTML, to `{ status, headers, body }`, or to a function of the
 * request that gives one of those. A POST to any other path is accepted.
 */
export async function startPeer(t, pages = {}) {
  const requests = [];
  const url = await startHttpServer(t, async (incoming, response) => {
    const form = Object.fromEntries(new URLSearchParams(await text(incoming)));
    const request = { method: incoming.method, path: incoming.url, headers: incoming.headers, form };
    requests.push(request);
    const entry = pages[request.path] ?? pages[request.path.replace(/\?.*/, '')];
    const page = (typeof entry === 'function' ? await entry(request, response) : entry) ?? {
      status: request.method === 'POST' ? 202 : 404,
    };
    const { status = 200, headers, body } = typeof page === 'string' ? { body: page } : page;
    response.writeHead(status, { 'Content-Type': 'text/html; charset=utf-8', ...headers }).end(body);
  });
  const posts = () => requests.filter(({ method }) => method === 'POST');
  return { url, host: new URL(url).host, pages, requests, posts };
}

/** A page that never answers. */
export const hang = () => new Promise(() => {});

export const redirect = (location) => ({ status: 302, headers: { Location: location } });

/** A page that takes Webmentions at `/endpoint`. */
export const MENTIONABLE = '<link rel="webmention" href="/endpoint">';

/** Oldest first. A note with a link causes jobs of several kinds, which finish in any order, so name the one you mean. */
export function jobsOf({ context }, kind) {
  const jobs = listJobs(context.db, ['waiting', 'running', 'done', 'skipped', 'failed'], 5000).reverse();
  return jobs.filter((job) => !kind || job.kind === kind);
}

/** Resolves when every job has finished. */
export function settled(site) {
  return waitFor(
    () => countJobs(site.context.db, ['waiting', 'running']) === 0,
    () => `the jobs to finish: ${JSON.stringify(jobsOf(site))}`,
  );
}

/** Lets the pause before each retry be over. */
export function skipPauses({ context: { db } }) {
  return db.write(() => db.run("UPDATE jobs SET due_at = 0 WHERE state = 'waiting'"));
}

export function mention(site, source, target) {
  return fetch(`${site.url}/webmention`, { method: 'POST', body: new URLSearchParams({ source, target }) });
}

/** A page with a reply to `target`. */
export function replyPage(target, content, author = 'Ada') {
  return `<article class="h-entry"><span class="p-author h-card">${author}</span>
    <a class="u-in-reply-to" href="${target}">re</a><div class="e-content">${content}</div></article>`;
}

/** Submits the form of the first button in `$` whose label starts with `label`, as a browser would. */
export function pressButton(site, owner, $, label) {
  const button = $('main button').filter((_, each) => $(each).text().startsWith(label));
  const { formaction, name, value } = button.attr();
  const form = button.first().closest('form');
  const fields = Object.fromEntries(form.serializeArray().map((field) => [field.name, field.value]));
  const { href } = new URL(formaction ?? form.attr('action'), site.url);
  return owner.post(href.slice(site.url.length), { ...fields, ...(name && { [name]: value }) });
}
