// A photo's light copies are AVIF files for the site's own pages. They can always be made again, so they are in no
// table and no backup: each photo has a folder of them, which appears whole, and is empty if it gets none.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';

const NAME = /^([a-z\d]{16,64})-(\d{1,5})w\.avif$/;

export function lightFolder({ DATA_DIR }: Config, stem = ''): string {
  return join(DATA_DIR, 'light-photos', stem);
}

/** Its name under `/media/`. */
export function lightName(stem: string, width: number): string {
  return `${stem}-${width}w.avif`;
}

/** The stem of the photo, if this is the name of a light copy. */
export function stemOfLight(name: string): string | undefined {
  return NAME.exec(name)?.[1];
}

/** A folder that cannot be read only means that pages go without. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Narrowest first. */
export function lightWidths(config: Config, stem: string): number[] {
  const widths = namesIn(lightFolder(config, stem)).map((name) => Number(NAME.exec(name)?.[2]));
  return widths.filter(Boolean).sort((one, other) => one - other);
}

export function removeLightCopies(config: Config, stem: string): void {
  rmSync(lightFolder(config, stem), { recursive: true, force: true });
}
