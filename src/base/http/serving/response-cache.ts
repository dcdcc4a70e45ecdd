import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { Context } from '../../context.js';
import { cacheState, routesOutdatedSince } from '../../db/generation.js';
import { type Page, Representation } from './representation.js';
import { logRequest } from './request-log.js';

export const CACHE_BYTES = 32 * 1024 * 1024;
/** A look at the clock is a hundredth of a hit's cost, so three in this many are timed and stand for the rest. */
const TIMED_HITS = 32;
/** With this many reads in one turn, readers are waiting for each other. */
const BUSY_READS = 4;

type Read = [IncomingMessage, ServerResponse, RequestListener];

export interface CacheObserver {
  /** A request that was answered ahead of the router. */
  answered(name: string, milliseconds: number, status: number, bytes: number): void;
  counted(outcome: 'hits' | 'misses'): void;
}

/** Builds the page whose key is exactly this address, if it can. Otherwise the router gets the request. */
export interface Shortcut {
  name: string;
  build(url: string): Page | undefined;
}

/** What a page's route needs of the cache. */
export type PageSender = Pick<ResponseCache, 'serve' | 'send'>;

/**
 * One worker's finished public responses. Keys are canonical routes that handlers build from what they understood,
 * so junk in a query string never makes an entry. All entries belong to one generation of the database.
 */
export class ResponseCache {
  readonly #entries = new LRUCache<string, Representation>({
    maxSize: CACHE_BYTES,
    maxEntrySize: CACHE_BYTES / 8,
    sizeCalculation: (entry) => entry.bytes,
    dispose: (_entry, key) => this.#drawsOn.delete(key),
  });
  readonly #drawsOn = new Map<string, string[]>();
  #generation = 0;
  #sequence = 0;
  /** Set while the waiting reads are answered: they all see the snapshot that was validated. */
  #isValidated = false;
  #waiting: Read[] = [];

  constructor(
    private readonly context: Pick<Context, 'db' | 'log'>,
    private readonly observer?: CacheObserver,
    private readonly shortcut?: Shortcut,
  ) {}

  /**
   * Answers ahead of the router when the request's address is a key, and otherwise calls `route`. The reads of one
   * turn of the event loop share a snapshot of the database. It is taken after they have all arrived, so it has
   * every write that was acknowledged before any of them was sent.
   */
  answer(request: IncomingMessage, response: ServerResponse, route: RequestListener): void {
    if (request.method !== 'GET' && request.method !== 'HEAD') route(request, response);
    else if (this.#waiting.push([request, response, route]) === 1) setImmediate(() => this.#answerWaiting());
  }

  /** Drops what has changed, and returns the site's generation. */
  validate(): number {
    const { db } = this.context;
    const { generation, sequence } = cacheState(db);
    if (generation !== this.#generation) this.#entries.clear();
    else if (sequence !== this.#sequence) this.#drop(new Set(routesOutdatedSince(db, this.#sequence)));
    this.#sequence = sequence;
    this.#generation = generation;
    return generation;
  }

  /**
   * Sends the page under `key`, building it if need be. With no key it is built and not kept.
   * Returns false, having sent nothing, if `build` finds no page.
   */
  serve(reply: FastifyReply, key: string | undefined, build: () => Page | undefined): boolean {
    return this.context.db.read(() => {
      if (!this.#isValidated) this.validate();
      if (this.sendKept(reply, key)) return true;
      const page = build();
      if (page) this.send(reply, key, page);
      return page !== undefined;
    });
  }

  /** `sendKept` and `send` are the two halves of `serve`. Call them in the same tick as `validate`. */
  sendKept(reply: FastifyReply, key: string | undefined): boolean {
    const entry = key === undefined ? undefined : this.#entries.get(key);
    if (entry) this.#sendRouted(reply, entry, 'hits');
    return entry !== undefined;
  }

  send(reply: FastifyReply, key: string | undefined, page: Page): void {
    const entry = new Representation(page, `GET ${reply.request.routeOptions.url}`);
    if (key !== undefined) this.#keep(key, entry, page);
    this.#sendRouted(reply, entry, 'misses');
  }

  #keep(key: string, entry: Representation, { drawsOn }: Page): void {
    this.#entries.set(key, entry);
    if (drawsOn?.length) this.#drawsOn.set(key, drawsOn);
  }

  #drop(outdated: Set<string>): void {
    for (const route of outdated) this.#entries.delete(route);
    for (const [key, routes] of this.#drawsOn)
      if (routes.some((route) => outdated.has(route))) this.#entries.delete(key);
  }

  #sendRouted(reply: FastifyReply, entry: Representation, outcome: 'hits' | 'misses'): void {
    // Fastify sends nothing, but its hooks still look here for the size.
    reply.header('content-length', entry.send(reply.request.raw, reply.hijack().raw));
    this.observer?.counted(outcome);
  }

  #answerWaiting(): void {
    const waiting = this.#waiting.values();
    const isBusy = this.#waiting.length >= BUSY_READS;
    this.#waiting = [];
    try {
      this.context.db.read(() => {
        this.validate();
        this.#isValidated = true;
        try {
          this.#answerAll(waiting, isBusy);
        } finally {
          this.#isValidated = false;
        }
      });
    } catch (error) {
      this.context.log.error({ err: error }, 'The cache could not be checked');
      // Those not yet answered go to their routes, which report the failure.
      for (const [request, response, route] of waiting) route(request, response);
    }
  }

  #answerAll(waiting: Iterable<Read>, isBusy: boolean): void {
    for (const [request, response, route] of waiting) {
      if (!this.#sendUnrouted(request, response, isBusy)) route(request, response);
    }
  }

  /** Sends what is kept under the request's address, or what the shortcut builds for it. False if there is neither. */
  #sendUnrouted(request: IncomingMessage, response: ServerResponse, isBusy: boolean): boolean {
    const { observer } = this;
    const { url = '' } = request;
    const kept = this.#entries.get(url);
    const start = observer && (!kept || kept.reads % TIMED_HITS <= 2) ? performance.now() : 0;
    const entry = kept ?? this.#buildByShortcut(url);
    if (!entry) return false;
    const bytes = entry.send(request, response, isBusy);
    logRequest(this.context.log, request, response);
    const milliseconds = start ? performance.now() - start : entry.hitMs;
    if (kept) entry.hitMs = milliseconds;
    observer?.counted(kept ? 'hits' : 'misses');
    observer?.answered(entry.name, milliseconds, response.statusCode, bytes);
    return true;
  }

  #buildByShortcut(url: string): Representation | undefined {
    const { shortcut } = this;
    try {
      const page = shortcut?.build(url);
      const entry = shortcut && page && new Representation(page, shortcut.name);
      if (entry) this.#keep(url, entry, page);
      return entry;
    } catch {
      // The route fails in the same way, and reports it.
      return undefined;
    }
  }
}
