import { readFileSync } from 'node:fs';
import { requirePackage } from '../../../base/package.js';
import { checkedSize } from './pixels.js';
import { asStored, cropped, mirrored, type Placement, turnedLeft } from './placement.js';
import type { Size } from './tasks.js';

/** libheif's C interface in WebAssembly. Its JavaScript wrapper can only decode a whole photo, and drops the colours. */
type Library = { HEAPU8: Uint8Array; HEAPU32: Uint32Array } & Record<`_${string}`, (...args: number[]) => number>;

/** A part of the stored photo. */
export interface Tile extends Size {
  column: number;
  row: number;
  left: number;
  top: number;
}

const [RGB, INTERLEAVED_RGBA, INTERLEAVED_CHANNEL] = [1, 11, 10];
const [ROTATION, MIRROR, CROP] = ['irot', 'imir', 'clap'].map((type) => Buffer.from(type).readUInt32BE());
const DISPLAY_P3_PRIMARIES = 12;
const RECORD_WORDS = 32;
/** The format allows 256 each way. */
const MAX_TILES = 256 * 256;

/** The main photo of a HEIC file. Only tiles are freed: all else goes with the object, which has its own memory. */
export class HeifPhoto {
  readonly #library: Library = requirePackage('libheif-js/libheif-wasm/libheif.js')({
    wasmBinary: readFileSync(requirePackage.resolve('libheif-js/libheif-wasm/libheif.wasm')),
  });
  readonly #error = this.#call('malloc', 4 * RECORD_WORDS);
  readonly #result = this.#call('malloc', 4 * RECORD_WORDS);
  readonly #context = this.#call('heif_context_alloc');
  readonly #options = this.#call('heif_decoding_options_alloc');
  readonly #handle: number;
  readonly #stored: Size;
  readonly #tile: Size;
  readonly placement: Placement;

  constructor(file: Buffer) {
    const at = this.#call('malloc', file.length);
    this.#library.HEAPU8.set(file, at);
    this.#checked('heif_context_read_from_memory_without_copy', this.#context, at, file.length, 0);
    this.#checked('heif_context_get_primary_image_handle', this.#context, this.#result);
    this.#handle = this.#word(0);
    // `ignore_transformations`: libheif fails to find the tiles of a turned photo, so the turning is done here.
    this.#library.HEAPU8[this.#options + 1] = 1;
    this.#checked('heif_image_handle_get_image_tiling', this.#handle, 0, this.#result);
    this.#tile = { width: this.#word(3), height: this.#word(4) };
    this.#stored = { width: this.#word(5), height: this.#word(6) };
    this.placement = this.#readPlacement();
  }

  /** Its ICC profile, or the name of one. */
  colours(): Buffer | 'p3' | undefined {
    const length = this.#call('heif_image_handle_get_raw_color_profile_size', this.#handle);
    if (length > 0) {
      const at = this.#call('malloc', length);
      this.#checked('heif_image_handle_get_raw_color_profile', this.#handle, at);
      return Buffer.from(this.#library.HEAPU8.subarray(at, at + length));
    }
    this.#call('heif_image_handle_get_nclx_color_profile', this.#error, this.#handle, this.#result);
    const isP3 = this.#word(0, this.#error) === 0 && this.#word(1, this.#word(0)) === DISPLAY_P3_PRIMARIES;
    return isP3 ? 'p3' : undefined;
  }

  tiles(): Tile[] {
    const { width, height } = checkedSize(this.#tile);
    const stored = checkedSize(this.#stored);
    const [columns, rows] = [Math.ceil(stored.width / width), Math.ceil(stored.height / height)];
    if (!(columns * rows <= MAX_TILES)) throw new RangeError('The photo has too many tiles');
    return Array.from({ length: columns * rows }, (_, index) => {
      const [column, row] = [index % columns, Math.floor(index / columns)];
      return { column, row, left: column * width, top: row * height, width, height };
    });
  }

  /** `use` gets the tile's RGBA pixels and the distance from one line to the next. It must not keep them. */
  readTile({ column, row }: Tile, use: (pixels: Uint32Array, stride: number) => void): void {
    const wanted = [this.#handle, this.#result, RGB, INTERLEAVED_RGBA, this.#options];
    const isWhole = this.#tile.width >= this.#stored.width && this.#tile.height >= this.#stored.height;
    if (isWhole) this.#checked('heif_decode_image', ...wanted);
    else this.#checked('heif_image_handle_decode_image_tile', ...wanted, column, row);
    const image = this.#word(0);
    const start = this.#call('heif_image_get_plane_readonly2', image, INTERLEAVED_CHANNEL, this.#result) / 4;
    const stride = this.#word(0) / 4;
    const lines = this.#call('heif_image_get_height', image, INTERLEAVED_CHANNEL);
    use(this.#library.HEAPU32.subarray(start, start + lines * stride), stride);
    this.#call('heif_image_release', image);
  }

  #readPlacement(): Placement {
    const item = [this.#context, this.#call('heif_image_handle_get_item_id', this.#handle)];
    const count = this.#call('heif_item_get_transformation_properties', ...item, this.#result, RECORD_WORDS);
    return this.#words(count).reduce((picture, id) => {
      const ask = (name: string, ...args: number[]): number =>
        this.#call(`heif_item_get_property_${name}`, ...item, id, ...args);
      const type = ask('type');
      if (type === ROTATION) return turnedLeft(picture, ask('transform_rotation_ccw'));
      if (type === MIRROR) return mirrored(picture, ask('transform_mirror') === 1);
      if (type !== CROP) return picture;
      ask('transform_crop_borders', picture.width, picture.height, ...[0, 4, 8, 12].map((at) => this.#result + at));
      return cropped(picture, this.#words(4));
    }, asStored(this.#stored));
  }

  #word(index: number, record = this.#result): number {
    return this.#library.HEAPU32[record / 4 + index] ?? 0;
  }

  #words(count: number): number[] {
    return Array.from({ length: count }, (_, index) => this.#word(index));
  }

  #call(name: string, ...args: number[]): number {
    const exported = this.#library[`_${name}`];
    if (!exported) throw new TypeError(`libheif has no ${name}`);
    return exported(...args);
  }

  /** For a function that returns a `heif_error`, which WebAssembly writes to its first argument. */
  #checked(name: string, ...args: number[]): void {
    this.#call(name, this.#error, ...args);
    const [code, subcode] = [this.#word(0, this.#error), this.#word(1, this.#error)];
    if (code !== 0) throw new Error(`${name} failed with error ${code}.${subcode}`);
  }
}
