import assert from 'node:assert/strict';
import { photo } from '../support/images.js';
import { signIn } from '../support/owner.js';
import { seededRandom } from '../support/random.js';

/** Readers, an app and the owner at once, each for as long as `goesOn(requestsSoFar)`. Any 5xx fails it. */
export async function runMixedLoad({ site: program, app }, { seed, goesOn, more = [] }) {
  const random = seededRandom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const owner = await signIn(program);
  const jpeg = await photo({ width: 1000, height: 700 });
  const urls = [(await app.form({ content: 'First #t0' })).location];
  const drained = async (answer) => {
    const response = await answer;
    await response.arrayBuffer();
    return response;
  };
  const read = (route) => drained(fetch(new URL(route, program.url)));
  const tag = () => `t${Math.floor(random() * 20)}`;
  const create = async (fields) => {
    const response = await app.multipart(
      Object.entries({ content: `Walking in the rain, again #${tag()}`, ...fields }),
    );
    assert.equal(response.status, 201, response.text);
    urls.push(response.location);
    return response;
  };
  const weighted = [
    [60, () => read('/')],
    [60, () => read(pick(urls))],
    [20, () => read(pick(['/feed.xml', '/feed.atom', '/feed.json']))],
    [20, () => read(pick([`/tags/${tag()}`, '/tags', '/archive', `/?junk=${random()}`, `/missing/${random()}`]))],
    [4, () => read(pick(['/search?q=rain', '/sitemap.xml']))],
    [4, () => drained(owner.get(pick(['/admin', '/admin/notes', '/admin/media'])))],
    [4, () => create()],
    [2, () => app.form({ action: pick(['delete', 'undelete']), url: pick(urls) })],
    [1, () => app.form({ published: 'nonsense' })],
    [1, () => create(random() < 0.2 ? { photo: jpeg } : { 'post-status': 'draft' })],
    ...more.map((action) => [1, () => (random() < 0.2 ? action() : read('/photos'))]),
  ].flatMap(([weight, action]) => Array(weight).fill(action));

  let requests = 0;
  async function client() {
    while (goesOn(requests++)) {
      const { status, url } = await pick(weighted)();
      assert.ok(status < 500, `${status} from ${url ?? 'Micropub'}`);
    }
  }
  await Promise.all(Array.from({ length: 8 }, client));
  assert.deepEqual(
    program.logs().filter(({ level, event }) => level === 'error' || event === 'worker_died'),
    [],
  );
  return { requests, notes: urls.length };
}
