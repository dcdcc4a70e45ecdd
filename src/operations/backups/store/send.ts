import { isDeepStrictEqual } from 'node:util';
import { codeOf, UserError } from '../../../base/errors.js';
import { listObjects, type Stored } from '../../../protocols/s3/objects.js';
import { PART_BYTES, uploadObject } from '../../../protocols/s3/uploads.js';
import { Damage } from '../folder/catalogue.js';
import { totalSize } from '../folder/contents.js';
import { checked, type Encryption } from './encryption.js';
import { type Index, readIndex, type Store, writeIndex } from './indexes.js';
import { inLanes } from './lanes.js';
import { backupsAmong } from './layout.js';
import type { Parcel, Parcels } from './parcels.js';
import { meter, type Progress } from './progress.js';

/** Brings one backup into the store. Only what is missing or changed there is sent, so it can be repeated at will. */
export class Sending {
  /** What the store lacked. */
  readonly due = new Set<Parcel>();
  /** A buffer for each lane. */
  readonly #rooms: Buffer[] = [];
  #count = (_bytes: number): void => {};

  /** `objects` is what the site has in the store, and `path` is the backup's folder there. */
  constructor(
    private readonly store: Store,
    private readonly encryption: Encryption,
    private readonly path: string,
    private objects: Map<string, Stored>,
  ) {}

  get bytes(): number {
    return totalSize([...this.due]);
  }

  async send({ media, own, manifest }: Parcels, onProgress: (progress: Progress) => void): Promise<void> {
    const all = [...media, ...own, manifest];
    const written = await readIndex(this.store, this.path);
    const records = [written ?? {}, ...(await this.#newestIndexes())];
    const claim = Object.fromEntries(all.map((parcel) => [parcel.object, this.#recordedEtag(parcel, records)]));
    for (const parcel of all) if (!this.#holds(parcel, claim[parcel.object])) this.due.add(parcel);
    this.#count = meter(this.bytes, onProgress);

    if (!written) await writeIndex(this.store, this.path, claim);
    await this.#deliver([...media, ...own]);
    await this.#deliver([manifest]);
    const index = Object.fromEntries(all.map((parcel) => [parcel.object, this.#stored(parcel)?.etag ?? '']));
    if (!isDeepStrictEqual(index, written ?? claim)) await writeIndex(this.store, this.path, index);
  }

  /** Of each installation that sends this site, since any of them may have mended an object. */
  async #newestIndexes(): Promise<Index[]> {
    const indexes = new Map<string, Index>();
    for (const { path, folder, sender } of backupsAmong(this.objects.keys())) {
      if (folder !== this.store.names.folder || path === this.path || indexes.has(sender)) continue;
      const index = await readIndex(this.store, path);
      if (index) indexes.set(sender, index);
    }
    return [...indexes.values()];
  }

  #stored({ object }: Parcel): Stored | undefined {
    return this.objects.get(`${this.store.names.folder}/${object}`);
  }

  /** Empty if there is no record, as of what arrived just before a kill. */
  #recordedEtag(parcel: Parcel, records: Index[]): string {
    const etags = records.map((index) => index[parcel.object]).filter(Boolean);
    return etags.find((etag) => etag === this.#stored(parcel)?.etag) ?? etags[0] ?? '';
  }

  #holds(parcel: Parcel, etag = ''): boolean {
    const stored = this.#stored(parcel);
    return stored?.size === this.encryption.sizeOf(parcel.size) && [stored.etag, ''].includes(etag);
  }

  /** Sends those that are due, and makes sure that all are there. */
  async #deliver(parcels: Parcel[]): Promise<void> {
    const due = parcels.filter((parcel) => this.due.has(parcel));
    if (due.length === 0) return;
    await inLanes(due, (parcel, lane) => this.#upload(parcel, lane));
    this.objects = await listObjects(this.store.bucket, this.store.names.site);
    if (!parcels.every((parcel) => this.#holds(parcel))) {
      throw new UserError('The store does not list all that was sent to it. What it lacks is sent again.');
    }
  }

  async #upload(parcel: Parcel, lane: number): Promise<void> {
    const { bucket, names } = this.store;
    this.#rooms[lane] ??= Buffer.allocUnsafe(PART_BYTES);
    for (const open of parcel.sources) {
      try {
        const bytes = await this.encryption.encrypt(checked(open(), parcel, this.#count));
        return await uploadObject(bucket, `${names.folder}/${parcel.object}`, bytes, this.#rooms[lane]);
      } catch (error) {
        if (!(error instanceof Damage || ['ENOENT', 'EIO'].includes(codeOf(error)))) throw error;
      }
    }
    throw new Damage(`its ${parcel.entry} is missing or damaged`);
  }
}
