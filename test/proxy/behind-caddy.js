import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { defer } from '../support/cleanup.js';
import { tempFolder } from '../support/folders.js';
import { micropubClient, startMicropub } from '../support/micropub.js';
import { freePort, rawRequest, trustAuthority } from '../support/net.js';
import { startProgram } from '../support/program.js';
import { waitFor } from '../support/wait.js';

const shipped = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

/** Caddy stays on loopback, and signs its certificate itself without telling the machine to trust it. */
const FOR_A_TEST = `{
  admin off
  default_bind 127.0.0.1
  auto_https disable_redirects
  local_certs
  skip_install_trust
}
`;

async function startCaddy(t, caddyfile, variables) {
  const folder = tempFolder(t);
  writeFileSync(join(folder, 'Caddyfile'), FOR_A_TEST + caddyfile);
  const env = { PATH: process.env.PATH, HOME: folder, XDG_DATA_HOME: folder, ...variables };
  const caddy = spawn('caddy', ['run'], { cwd: folder, env, stdio: ['ignore', 'ignore', 'pipe'] });
  await once(caddy, 'spawn').catch(() => assert.fail('This needs Caddy. On Debian: apt-get install caddy'));
  const exited = once(caddy, 'exit');
  defer(t, () => caddy.kill('SIGKILL') && exited);
  let log = '';
  caddy.stderr.on('data', (text) => {
    log += text;
  });
  const authority = join(folder, 'caddy/pki/authorities/local/root.crt');
  await waitFor(
    () => existsSync(authority) && log.includes('certificate obtained'),
    () => `Caddy's certificate: ${log}`,
  );
  await trustAuthority(readFileSync(authority));
  return readFileSync(authority);
}

/** The two services of compose.yaml over real HTTPS, given only a domain. Under a path, as the manual has it. */
export async function behindCaddy(t, path, settings) {
  const domain = `127.0.0.1:${await freePort()}`;
  const { starpunk, caddy } = parse(shipped('compose.yaml').replace(/\$\{DOMAIN.*?\}/g, domain)).services;
  const url = starpunk.environment.BASE_URL.replace(/\/$/, path);
  const owned = await startMicropub(t, { ...starpunk.environment, BASE_URL: url, ...settings }, startProgram);

  const [mounted] = caddy.volumes.find((volume) => volume.includes(':/etc/caddy/Caddyfile')).split(':');
  const caddyfile = shipped(mounted).replace('reverse_proxy', path ? `reverse_proxy ${path}/*` : '$&');
  const address = caddy.environment.STARPUNK_ADDRESS.replace('starpunk:8000', `127.0.0.1:${owned.site.env.PORT}`);
  const authority = await startCaddy(t, caddyfile, { ...caddy.environment, STARPUNK_ADDRESS: address });
  await waitFor(() => rawRequest(`${url}/health`).catch(() => false));
  return {
    authority,
    provider: owned.provider,
    program: owned.site,
    site: { url, env: owned.site.env },
    app: micropubClient(url, owned.app.token),
  };
}
