export const POSITION = '+52.5200+013.4050/';
export const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));

export function box(type, ...content) {
  const whole = bytes('\0\0\0\0', type, ...content);
  whole.writeUInt32BE(whole.length);
  return whole;
}

/** With its size in 64 bits. */
export function largeBox(type, ...content) {
  const whole = bytes('\0\0\0\x01', type, Buffer.alloc(8), ...content);
  whole.writeBigUInt64BE(BigInt(whole.length), 8);
  return whole;
}

/** `metadata` makes each box that can hold a position: as Android, an iPhone, a 3GP phone and XMP write it. */
export function film({ brand = 'mp42', handler = 'vide', metadata = box, wrap = box } = {}) {
  const track = box(
    'trak',
    box('mdia', box('hdlr', Buffer.alloc(8), handler)),
    metadata('udta', box('loci', POSITION)),
  );
  return bytes(
    box('ftyp', brand, '\0\0\0\0', brand),
    wrap('mdat', 'pictures and sound'),
    wrap('moov', track, metadata('udta', box('©xyz', POSITION)), metadata('meta', box('ilst', POSITION))),
    metadata('uuid', Buffer.alloc(16, 1), POSITION),
    'end',
  );
}

/** A film whose track has a codec and a size, as a phone writes them. It holds no pictures. */
export function filmIn(codec, { width = 1280, height = 720, isTurned = false } = {}) {
  const header = Buffer.alloc(84);
  header.writeInt32BE(0x10000, isTurned ? 44 : 40);
  header.writeUInt16BE(width, 76);
  header.writeUInt16BE(height, 80);
  const samples = box('minf', box('stbl', box('stsd', Buffer.alloc(8), box(codec))));
  const track = box('trak', box('tkhd', header), box('mdia', box('hdlr', Buffer.alloc(8), 'vide'), samples));
  return bytes(box('ftyp', 'qt  \0\0\0\0qt  '), box('moov', track));
}
