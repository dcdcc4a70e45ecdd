import { SECRET } from './images.js';

/** Two pictures of 64 by 64 pixels, encoded with x265: four colours, and grey over black and white. */
const TILES = [
  'AAAAOCgBrxOA5qhw0//9oFH/8AmeH5PdESq30agf+UrH/7lHrT/94BpH5Rzz/zFI6+sfk/6P9YbKfDCb',
  'AAAAGCgBrxOA5s7D6ICoj//+64CIYzat+8yawA==',
].map((text) => Buffer.from(text, 'base64'));
const DECODER_SETTINGS = Buffer.from(
  'AQNwAAAAAAAAAAAAHvAA/P34+AAADwMgAAEAGEABDAH//wNwAAADAJAAAAMAAAMAHroCQCEAAQArQgEBA3AAAAMAkAAAAwAAAwAeoCCBBZbqSSmubgQEDAgAAAMACAAAAwAIQCIAAQAHRAHBcrAiQA==',
  'base64',
);

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const shorts = (...values) => Buffer.from(new Uint16Array(values).buffer).swap16();
const words = (...values) => Buffer.from(new Int32Array(values).buffer).swap32();
const box = (type, ...parts) => join(words(8 + join(...parts).length), type, ...parts);

export const turn = (quarters) => box('irot', [quarters]);
export const mirror = (axis) => box('imir', [axis]);
export const crop = (width, height, x, y) => box('clap', words(width, 1, height, 1, x, 1, y, 1));
export const iccProfile = (profile) => box('colr', 'prof', profile);
export const displayP3 = () => box('colr', 'nclx', shorts(12, 13, 6), [0x80]);

/** A HEIC file laid out as a phone's: a grid of three by two tiles that overhang the photo, EXIF, and `properties`. */
export function gridHeic({ width = 180, height = 100, properties = [] } = {}) {
  const items = [
    ['grid', join([0, 0, 1, 2], shorts(width, height))],
    ...[0, 1, 1, 1, 0, 1].map((index) => ['hvc1', TILES[index]]),
    ['Exif', join(words(0), 'MM\0*', SECRET)],
  ];
  const ispe = (...size) => box('ispe', words(0, ...size));
  const all = [box('hvcC', DECODER_SETTINGS), ispe(64, 64), ispe(width, height), ...properties];
  const tileIds = [2, 3, 4, 5, 6, 7];
  const ofGrid = join(shorts(1), [1 + properties.length, 3, ...properties.map((_, index) => 0x84 + index)]);
  const head = (dataAt) => {
    let at = dataAt;
    const locations = items.map(([, data], index) => {
      at += data.length;
      return join(shorts(index + 1, 0, 1), words(at - data.length, data.length));
    });
    const infos = items.map(([type], index) =>
      box('infe', [2, 0, 0, +(type === 'hvc1')], shorts(index + 1, 0), type, [0]),
    );
    return join(
      box('ftyp', 'heic', words(0), 'mif1heic'),
      box(
        'meta',
        words(0),
        box('hdlr', words(0, 0), 'pict', words(0, 0, 0), [0]),
        box('pitm', words(0), shorts(1)),
        box('iloc', words(0), shorts(0x4400, items.length), ...locations),
        box('iinf', words(0), shorts(items.length), ...infos),
        box('iref', words(0), box('dimg', shorts(1, 6, ...tileIds)), box('cdsc', shorts(8, 1, 1))),
        box(
          'iprp',
          box('ipco', ...all),
          box('ipma', words(0, 7), ofGrid, ...tileIds.map((id) => join(shorts(id), [2, 0x81, 2]))),
        ),
      ),
    );
  };
  return join(head(head(0).length + 8), box('mdat', ...items.map(([, data]) => data)));
}
