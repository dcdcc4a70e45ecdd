import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { codeOf, messageOf, UserError } from '../../errors.js';
import { HOUR_MS } from '../../quantities.js';

export const TIMEOUTS_MS = {
  headers: 20_000,
  /** A whole request, its upload included. */
  request: HOUR_MS,
  /** A body that has stopped arriving, or a reader who has stopped reading. */
  stall: 30_000,
  /** Longer than proxies keep an idle connection, so that they never reuse one as we close it. */
  keepAlive: 125_000,
  /** How often the first two are checked. */
  sweep: 5000,
};

const LISTEN_ADVICE: Record<string, string> = {
  EADDRINUSE: 'the port is already in use. Stop the other program, or set PORT.',
  EACCES: 'this user may not use that port. Set PORT to 1024 or more.',
  EADDRNOTAVAIL: 'this machine has no such address. Check HOST.',
  ENOTFOUND: 'that name is unknown. Check HOST.',
};

/** The listening socket. It can open before the app exists, and its `handler` can be swapped. */
export class Listener {
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();
  #listening: Promise<void> | undefined;
  #draining = false;

  constructor(
    private readonly address: { host: string; port: number },
    public handler: RequestListener,
    private readonly timeouts: typeof TIMEOUTS_MS = TIMEOUTS_MS,
  ) {
    const options = {
      headersTimeout: timeouts.headers,
      requestTimeout: timeouts.request,
      keepAliveTimeout: timeouts.keepAlive,
      connectionsCheckingInterval: timeouts.sweep,
    };
    this.#server = createServer(options, (request, response) => this.#accept(request, response));
    // Otherwise a reader who never takes a large answer would keep its socket, and an open file, for good.
    this.#server.timeout = timeouts.keepAlive;
    this.#server.on('connection', (socket) => {
      this.#sockets.add(socket);
      socket.once('close', () => this.#sockets.delete(socket));
    });
  }

  listen(): Promise<void> {
    const { host, port } = this.address;
    this.#listening ??= new Promise((resolve, reject) => {
      this.#server.on('error', (error) => {
        reject(new UserError(`Cannot listen on ${host}:${port}: ${LISTEN_ADVICE[codeOf(error)] ?? messageOf(error)}`));
      });
      this.#server.listen({ host, port }, resolve);
    });
    return this.#listening;
  }

  /** Takes no more connections, and lets the requests under way finish for at most `graceMs`. */
  async drain(graceMs: number): Promise<void> {
    this.#draining = true;
    const sweep = setInterval(() => {
      this.#server.closeIdleConnections();
      // Browsers open connections ahead of need, and Node does not count those as idle.
      for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy();
    }, 100);
    const deadline = setTimeout(() => this.#server.closeAllConnections(), graceMs);
    await new Promise((resolve) => this.#server.close(resolve));
    clearInterval(sweep);
    clearTimeout(deadline);
  }

  #accept(request: IncomingMessage, response: ServerResponse): void {
    if (this.#draining) response.setHeader('Connection', 'close');
    if (request.method !== 'GET') this.#watchBody(request, response);
    this.handler(request, response);
  }

  #watchBody(request: IncomingMessage, response: ServerResponse): void {
    response.setTimeout(this.timeouts.stall, () => {
      if (response.headersSent) return void response.destroy();
      if (request.complete) return;
      const body = JSON.stringify({ error: 'invalid_request', error_description: 'The request stopped arriving.' });
      const head = `HTTP/1.1 408 Request Timeout\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
      // On the socket, so that the route sees a dropped request and cleans up as it does for one.
      request.socket.end(`${head}\r\nConnection: close\r\n\r\n${body}`, () => request.destroy());
    });
  }
}
