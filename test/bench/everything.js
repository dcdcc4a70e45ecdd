import { setTimeout as pause } from 'node:timers/promises';
import { lightFolder, namesIn } from '../../dist/core/media/light/folder.js';
import { makeKeyPair } from '../../dist/operations/backups/store/recovery-key.js';
import { uploadStateFile } from '../../dist/operations/backups/store/state.js';
import { dueFeedIds } from '../../dist/protocols/feeds/refreshing/state.js';
import { startRemote } from '../support/fediverse.js';
import { startTopic } from '../support/notifications.js';
import { signIn } from '../support/owner.js';
import { waitFor } from '../support/wait.js';
import { launchFederated } from './federation.js';
import { totalMib } from './footprint.js';
import { fillLibrary, launchStore, watch } from './offsite.js';
import { cameraPhoto, post } from './photos.js';
import { followFeeds } from './reader.js';
import { figure, report, wrk } from './tools.js';

const [FOLLOWERS, FEEDS, PHOTOS, LIBRARY_MB] = [200, 100, 3, 200];
const PATIENCE_MS = 180_000;

/** All at once, with readers: followers arrive and get photos, feeds are read, the owner is notified, and a backup is sent. */
export async function everything(t, data) {
  const [store, topic, { recipient }, photo] = [
    await launchStore(t),
    await startTopic(t),
    await makeKeyPair(),
    await cameraPhoto(4000, 3000),
  ];
  const settings = { ...store.env, BACKUP_RECIPIENT: recipient, NOTIFY_URL: topic.address, WORKERS: '4' };
  const site = await launchFederated(t, await data.small(), settings);
  const { context } = site;
  const { config } = context;
  fillLibrary(config.mediaDir, LIBRARY_MB);
  const [owner, remote] = [await signIn(site), await startRemote(t, { url: site.root }, { isShared: false })];
  const until = (condition) => waitFor(async () => (await pause(250)) ?? condition(), String(condition), PATIENCE_MS);
  const created = () => remote.deliveries().filter(({ activity }) => activity.type === 'Create').length;

  async function talk() {
    for (let count = 0; count < FOLLOWERS; count++) await remote.account(`fan${count}`).follow();
    await Promise.all([
      ...Array.from({ length: PHOTOS }, () => post(owner, photo)),
      backUp(),
      read(),
      wrk(site.url, { seconds: 10 }),
    ]);
    await until(() => created() >= FOLLOWERS * PHOTOS && topic.messages.length > 0);
    await until(() => namesIn(lightFolder(config)).filter((name) => name.length > 16).length === PHOTOS);
  }
  async function read() {
    await followFeeds(t, context, FEEDS);
    await until(async () => (await owner.text('/admin/reader')) && dueFeedIds(context).length === 0);
  }
  async function backUp() {
    await owner.post('/admin/backups');
    await until(() => uploadStateFile.read(config)?.newest);
  }

  const { mib, seconds } = await watch(() => totalMib(site), talk);
  report(
    'Peak memory of 4 workers with everything on at once',
    `**${figure(mib)} MiB**, over ${figure(seconds)} s`,
    'under 400 MiB',
    mib < 400,
  );
}
