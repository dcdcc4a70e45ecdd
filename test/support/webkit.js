// Drives WebKitGTK, the engine of Safari, through WebDriver: Debian's webkit2gtk-driver, on a display from xvfb.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { defer } from './cleanup.js';
import { tempFolder } from './folders.js';
import { freePort, isListening, rawRequest, startHttpServer } from './net.js';
import { waitFor } from './wait.js';

const KEYS = {
  Backspace: '\uE003',
  Tab: '\uE004',
  Enter: '\uE006',
  '\n': '\uE006',
  Shift: '\uE008',
  Control: '\uE009',
  Escape: '\uE00C',
  End: '\uE010',
  Home: '\uE011',
  ArrowLeft: '\uE012',
  ArrowUp: '\uE013',
  ArrowRight: '\uE014',
  ArrowDown: '\uE015',
};

const HISTORY = { 'Control+z': 'undo', 'Control+Shift+z': 'redo' };

/** The driver needs its path to give it arguments. It lies in the folder of the machine's architecture. */
function miniBrowser() {
  return readdirSync('/usr/lib')
    .map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`)
    .find(existsSync);
}

/** Starts a program that ends with the test. Resolves to its output. */
async function start(t, command, args, options) {
  const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'ignore'] });
  await once(child, 'spawn').catch(() => assert.fail(`${command} was not found. Install webkit2gtk-driver and xvfb.`));
  const end = () => child.kill();
  // Also when the test's process crashes. The browser goes with its display.
  process.once('exit', end);
  const exited = once(child, 'exit');
  defer(t, () => {
    process.off('exit', end);
    end();
    return exited;
  });
  return createInterface(child.stdout);
}

/** Resolves to the driver's address. */
async function startDriver(t, { width, height }) {
  const home = tempFolder(t);
  // With its usual controls, the window cannot be as narrow as a phone.
  mkdirSync(join(home, '.config/gtk-3.0'), { recursive: true });
  writeFileSync(
    join(home, '.config/gtk-3.0/gtk.css'),
    'button, entry, box { min-width: 0; padding: 0; font-size: 1px; }',
  );
  // With no window manager, the focus is with the window under the pointer, which starts in the middle of the screen.
  const screen = `${width}x${height + 100}x24`;
  const [display] = await once(await start(t, 'Xvfb', ['-displayfd', '1', '-noreset', '-screen', '0', screen]), 'line');
  const port = await freePort();
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    XDG_RUNTIME_DIR: home,
    LANG: 'C.UTF-8',
    DISPLAY: `:${display}`,
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    NO_AT_BRIDGE: '1',
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  };
  await start(t, 'WebKitWebDriver', [`--port=${port}`], { env });
  await waitFor(() => isListening(port));
  return `http://127.0.0.1:${port}`;
}

async function request(method, url, body, patienceMs = 120_000) {
  const { status, text } = await rawRequest(url, {
    method,
    body: body && Buffer.from(JSON.stringify(body)),
    signal: AbortSignal.timeout(patienceMs),
  }).catch((error) => assert.fail(`WebKit did not answer ${method} ${url}: ${error.message}`));
  const { value } = JSON.parse(text);
  if (status !== 200) throw new Error(`WebKit: ${value.error}: ${value.message}`);
  return value;
}

/** Resolves to its address. Now and then the driver never answers, so another is tried, with more time. */
async function startSession(t, viewport, capabilities, attempt = 1) {
  const sessions = `${await startDriver(t, viewport)}/session`;
  return request('POST', sessions, { capabilities }, attempt * 5000).then(
    ({ sessionId }) => `${sessions}/${sessionId}`,
    (error) => (attempt < 10 ? startSession(t, viewport, capabilities, attempt + 1) : Promise.reject(error)),
  );
}

/** The commands that `openTab` builds on, in a fresh WebKit. It reaches no host but this one, and keeps no console. */
export async function openWebKit(t, { viewport, colorScheme }) {
  const otherHosts = [];
  const deadEnd = await startHttpServer(t, (request, response) => {
    otherHosts.push(request.url);
    response.destroy();
  });
  t.after(() => assert.deepEqual(otherHosts, []));
  const proxy = new URL(deadEnd).host;
  const args = colorScheme === 'dark' ? ['--automation', '--dark-mode'] : ['--automation'];
  const alwaysMatch = {
    proxy: { proxyType: 'manual', httpProxy: proxy, sslProxy: proxy, noProxy: ['127.0.0.1', 'localhost'] },
    timeouts: { script: 60_000 },
    'webkitgtk:browserOptions': { binary: miniBrowser(), args },
  };
  const session = await startSession(t, viewport, { alwaysMatch });
  defer(t, () => request('DELETE', session));
  const send = (path, body = {}) => request('POST', session + path, body);
  const act = (source) => send('/actions', { actions: [{ id: source.type, ...source }] });
  const key = (type) => (name) => ({ type, value: KEYS[name] ?? name });
  const run = (work, ...args) => send('/execute/sync', { script: `return (${work})(...arguments)`, args });

  const [width, height] = await run(() => [outerWidth - innerWidth, outerHeight - innerHeight]);
  await send('/window/rect', { width: viewport.width + width, height: viewport.height + height });
  return {
    run,
    goto: (url) => send('/url', { url }),
    back: () => send('/back'),
    forward: () => send('/forward'),
    reload: () => send('/refresh'),
    type: (text) =>
      act({ type: 'key', actions: [...text].flatMap((name) => [key('keyDown')(name), key('keyUp')(name)]) }),
    press: (chord) => {
      // WebKitGTK leaves these keys to the browser around it, and this one does not pass them on.
      if (chord in HISTORY) return run((command) => document.execCommand(command), HISTORY[chord]);
      const names = chord.split('+');
      return act({ type: 'key', actions: [...names.map(key('keyDown')), ...names.reverse().map(key('keyUp'))] });
    },
    pointerDown: (x, y) =>
      act({
        type: 'pointer',
        actions: [
          { type: 'pointerMove', x, y },
          { type: 'pointerDown', button: 0 },
        ],
      }),
    pointerMove: (x, y) => act({ type: 'pointer', actions: [{ type: 'pointerMove', x, y }] }),
    pointerUp: () => act({ type: 'pointer', actions: [{ type: 'pointerUp', button: 0 }] }),
    chooseFiles: async (selector, paths) => {
      const [id] = Object.values(await send('/element', { using: 'css selector', value: selector }));
      await send(`/element/${id}/value`, { text: paths.join('\n') });
    },
    screenshot: async () => Buffer.from(await request('GET', `${session}/screenshot`), 'base64'),
  };
}
