import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import test from 'node:test';
import { load } from 'cheerio';
import { restoreMedia } from '../../../dist/core/media/library.js';
import { saveMedia } from '../../support/media.js';
import { box, bytes, film, filmIn, POSITION } from '../../support/movies.js';
import { startSite } from '../../support/site.js';

const track = (id, handler, ...more) =>
  box('trak', box('tkhd', Buffer.alloc(15), [id]), box('mdia', box('hdlr', Buffer.alloc(8), handler)), ...more);
const podcast = bytes(
  box('ftyp', 'mp42\0\0\0\0mp42'),
  box('moov', track(1, 'soun', box('tref', box('chap', '\0\0\0\x02'))), track(2, 'vide')),
);

const element = (id, ...content) => bytes(id, [0x80 | bytes(...content).length], ...content);
/** As a browser records it, with a segment of unknown size. */
const webm = (...types) =>
  bytes(
    element('\x1a\x45\xdf\xa3', element('\x42\x82', 'webm')),
    '\x18\x53\x80\x67\x01\xff\xff\xff\xff\xff\xff\xff',
    element('\x16\x54\xae\x6b', ...types.map((type) => element('\xae', element('\xd7', [1]), element('\x83', [type])))),
    element('\x1f\x43\xb6\x75', 'frames'),
  );
const ogg = (...codecs) => bytes(...codecs.flatMap((codec) => ['OggS', Buffer.alloc(24), codec, Buffer.alloc(23)]));

test('sound is told from film by its tracks', async (t) => {
  const site = await startSite(t);
  const { context } = site;
  const save = (upload) => saveMedia(context, Readable.from([upload]));
  const sound = (brand) => film({ brand, handler: 'soun' });

  await t.test('in its name, its type and what is served', async () => {
    const rows = [
      [sound('mp42'), 'm4a audio/mp4'],
      [sound('dash'), 'm4a audio/mp4'],
      [sound('qt  '), 'm4a audio/mp4'],
      [sound('3gp4'), '3gp audio/3gpp'],
      [podcast, 'm4a audio/mp4'],
      [film(), 'mp4 video/mp4'],
      [film({ brand: 'M4A ' }), 'mp4 video/mp4'],
      [webm(2), 'webm audio/webm'],
      [webm(2, 1), 'webm video/webm'],
      [webm(2, 1).subarray(0, 34), 'webm video/webm'],
      [ogg('\x01vorbis'), 'ogg audio/ogg'],
      [ogg('\x01vorbis', '\x80theora'), 'ogv video/ogg'],
    ];
    for (const [upload, expected] of rows) {
      const { name, type } = await save(upload);
      assert.equal(`${name.slice(33)} ${type}`, expected);
      const response = await site.request(`/media/${name}`);
      assert.equal(response.headers.get('content-type'), type);
      if (type.startsWith('video')) assert.ok(!(await response.text()).includes(POSITION));
    }
  });

  await t.test('in its player and enclosure, whatever an app sent it as', async () => {
    const url = context.urls.media((await save(sound('mp42'))).name);
    for (const source of [{ video: url }, { photo: url }, `![](${url})`]) {
      assert.match((await site.publish(source)).html, /<audio /);
      assert.equal(JSON.parse(await site.text('/feed.json')).items[0].attachments[0].mime_type, 'audio/mp4');
    }
  });

  await t.test('and it keeps the name that it has in an export', async () => {
    const name = `${'a'.repeat(32)}.mp4`;
    await restoreMedia(context, name, () => Readable.from([sound('mp42')]));
    assert.equal((await site.request(`/media/${name}`)).headers.get('content-type'), 'audio/mp4');
  });
});

test('a film has the shape that its track gives, and a rare codec is named', async (t) => {
  const site = await startSite(t);
  const picture = element('\xe0', element('\xb0', [1, 64]), element('\xba', [240]));
  const matroska = (codec) =>
    bytes(
      element('\x1a\x45\xdf\xa3', element('\x42\x82', 'webm')),
      element('\x16\x54\xae\x6b', element('\xae', element('\x83', [1]), element('\x86', codec), picture)),
      element('\x1f\x43\xb6\x75', 'frames'),
    );
  const rows = [
    [filmIn('avc1'), '1280 720'],
    [filmIn('hvc1', { isTurned: true }), '720 1280', 'HEVC'],
    [filmIn('apch'), '1280 720', 'ProRes'],
    [matroska('V_VP9'), '320 240'],
    [matroska('V_MPEGH/ISO/HEVC'), '320 240', 'HEVC'],
  ];
  for (const [upload, size, rare] of rows) {
    const url = site.context.urls.media((await saveMedia(site.context, Readable.from([upload]))).name);
    for (const source of [{ video: url }, `![](${url})`, `<video><source src="${url}"></video>`]) {
      const $ = load(await site.text(`/notes/${(await site.publish(source)).slug}`));
      assert.equal(`${$('video').attr('width')} ${$('video').attr('height')}`, size);
      const link = $('video + a[download]');
      assert.deepEqual([link.attr('href'), /\((.*)\)/.exec(link.text())?.[1]], [rare && url, rare]);
    }
  }
});
