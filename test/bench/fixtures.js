import { chmodSync, cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { tempFolder } from '../support/folders.js';
import { rawRequest } from '../support/net.js';
import { startProvider } from '../support/provider.js';
import { BROWSER, launchStarPunk } from './tools.js';

export const PAGES = { home: '/', note: '/notes/n5000', feed: '/feed.xml' };
export const POST_BODY = 'h=entry&content=Morning+walk+by+the+*river*%2C+then+tea+and+a+book+%23topic1';

/** A folder with a running site's own bytes, as a browser gets them from its cache, for the baselines to serve. */
export async function capturePages(t, site) {
  const folder = tempFolder(t);
  chmodSync(folder, 0o755);
  for (const [name, route] of Object.entries(PAGES)) {
    const read = () => rawRequest(site.url + route, { headers: BROWSER });
    for (let count = 0; count < 8; count++) await read();
    const { bytes, headers } = await read();
    if (headers['content-encoding'] !== 'br') throw new Error(`${route} did not come as Brotli`);
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

/** A copy of `data` that forgets where it was served: on another port it would be paused, and send nothing. */
export function copySite(t, data) {
  const folder = tempFolder(t);
  cpSync(data, folder, { recursive: true });
  const db = new Database(join(folder, 'starpunk.db'));
  db.exec("DELETE FROM site_home; UPDATE site_state SET served_as = ''");
  db.close();
  return folder;
}

/** A server on a copy of `data`, with a verified token. A provider on loopback needs DEV_MODE. */
export async function launchWritable(t, data, settings = {}, nodeFlags = []) {
  const provider = await startProvider(t);
  const folder = copySite(t, data);
  const site = await launchStarPunk(
    t,
    folder,
    {
      ADMIN_ME: provider.me,
      DEV_MODE: 'true',
      TOKEN_CACHE_TTL: '3600',
      ...settings,
    },
    nodeFlags,
  );
  const headers = {
    authorization: `Bearer ${provider.issueToken({ scope: 'create' })}`,
    'content-type': 'application/x-www-form-urlencoded',
  };
  async function post(body = POST_BODY, agent = false) {
    const response = await rawRequest(`${site.url}/micropub`, { method: 'POST', headers, body, agent });
    if (response.status !== 201) throw new Error(`A post failed: ${response.text}`);
  }
  await post();
  return { ...site, folder, headers, post, env: { DATA_DIR: folder, BASE_URL: site.url } };
}
