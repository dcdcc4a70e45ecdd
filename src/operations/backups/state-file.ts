import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../base/config/config.js';

/**
 * How some work last went. It is a file beside the database, not a row in it: so keeping it is no change to the site,
 * a restore does not bring back an old one, and a damaged database can still be reported.
 */
export class StateFile<State> {
  /** By data folder, what could not be written, as on a full disk. It counts for as long as the file stays as it was. */
  readonly #unwritten = new Map<string, { state: State; fileText: string }>();

  constructor(private readonly name: string) {}

  read(config: Config): State | undefined {
    const text = this.#text(config);
    const held = this.#unwritten.get(config.DATA_DIR);
    if (held?.fileText === text) return held.state;
    try {
      return JSON.parse(text) ?? undefined;
    } catch {
      return undefined;
    }
  }

  save(config: Config, state: State): void {
    const path = join(config.DATA_DIR, this.name);
    try {
      writeFileSync(`${path}.new`, JSON.stringify(state));
      renameSync(`${path}.new`, path);
      this.#unwritten.delete(config.DATA_DIR);
    } catch {
      this.#unwritten.set(config.DATA_DIR, { state, fileText: this.#text(config) });
    }
  }

  #text({ DATA_DIR }: Config): string {
    try {
      return readFileSync(join(DATA_DIR, this.name), 'utf8');
    } catch {
      return '';
    }
  }
}
