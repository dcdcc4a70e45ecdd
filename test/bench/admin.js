import { signIn } from '../support/owner.js';
import { launchWritable } from './fixtures.js';
import { WORST_SEARCHES } from './scale.js';
import { reportSlowest, timed } from './tools.js';

const PAGES =
  `/ /notes /notes/5000 /notes/5000/versions /media /activity /mentions /settings /appearance /menu /cards /sessions
  /accounts /jobs /transfer /backups /doctor`.split(/\s+/);
const FILTERS = [
  'state=draft',
  'state=public',
  'state=deleted',
  'type=photo',
  'type=note',
  'tag=topic0',
  'tag=topic99',
  'tag=topic0&state=draft',
  'tag=topic0&type=photo',
  'type=note&state=draft',
];
const SEARCHES = [
  'q=the',
  'q=t',
  'q=g',
  'q=the+a+and+of',
  'q=garden',
  'q=nothinghere',
  'q=the&state=draft',
  'q=t&type=photo',
  'q=the&tag=topic99',
];

export async function admin(t, data) {
  const owner = await signIn(await launchWritable(t, await data.huge()));
  const open = (route) =>
    timed(async () => {
      const response = await owner.get(`/admin${route}`);
      await response.text();
      if (response.status !== 200) throw new Error(`${route} gave ${response.status}`);
    });
  const lists = (queries) => queries.map((query) => `/notes?${query}`);
  await reportSlowest('admin pages, 500,000 notes', [...PAGES, ...lists(FILTERS)], open, 100);
  await reportSlowest('searches in the admin, 500,000 notes', lists(SEARCHES), open, 100);
  await reportSlowest(
    'searches made to be slow, in the admin',
    lists(WORST_SEARCHES.map((query) => `q=${query}`)),
    open,
  );
}
