/** A backup is a gzipped tar of these, so `tar -xzf` can open it without StarPunk. */
export const ENTRIES = { media: 'media/', database: 'starpunk.db', manifest: 'manifest.json' };
export const FORMAT = 1;

/** The last entry, so that an archive that lost its end cannot pass for whole. */
export interface Manifest {
  format: number;
  version: string;
  created_at: string;
  /** The SHA-256 of every other entry. */
  files: Record<string, string>;
  /** Uploads that were archived, but deleted before the database was copied. */
  deleted: string[];
}
