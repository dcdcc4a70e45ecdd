import { readFileSync } from 'node:fs';
import { micropubClient, startMicropub } from '../support/micropub.js';
import { freePort } from '../support/net.js';
import { startNginx } from '../support/nginx.js';
import { startProgram } from '../support/program.js';

const SHIPPED = readFileSync(new URL('../../deploy/nginx.conf', import.meta.url), 'utf8');

/** The shipped configuration, with only its addresses, folder and TLS changed. nginx makes just the last level of a folder. */
export async function behindNginx(t, path, settings) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}${path}`;
  const owned = await startMicropub(t, { BASE_URL: url, TRUST_PROXY: 'true', ...settings }, startProgram);
  await startNginx(t, port, (folder) =>
    SHIPPED.replace(/(?<=proxy_cache_path )\/var\/cache\/[\w-]+(?= )/, `${folder}/cache`)
      .replace('127.0.0.1:8000', `127.0.0.1:${owned.site.env.PORT}`)
      .replace('listen 443 ssl', `listen 127.0.0.1:${port}`)
      .replace(/ssl_certificate.*/g, '')
      .replace('location / {', `location ${path}/ {`),
  );
  return {
    provider: owned.provider,
    program: owned.site,
    site: { url, env: owned.site.env },
    app: micropubClient(url, owned.app.token),
  };
}
