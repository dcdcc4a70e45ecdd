// Starts a PLC directory, a PDS and an AppView, and sends their addresses to the parent. It needs Node 22.
import { mockNetworkUtilities, TestBsky, TestBsync, TestPds, TestPlc } from '@atproto/dev-env';

const database = 'postgresql://postgres@127.0.0.1:5432/postgres';
const pdsPort = 2583;

const plc = await TestPlc.create({});
const bsync = await TestBsync.create({ apiKeys: ['bsync-api-key'], dbUrl: database });
const appView = await TestBsky.create({
  plcUrl: plc.url,
  pdsPort,
  bsyncUrl: bsync.url,
  repoProvider: `ws://localhost:${pdsPort}`,
  dbPostgresUrl: database,
  dbPostgresSchema: 'appview',
});
const pds = await TestPds.create({
  port: pdsPort,
  didPlcUrl: plc.url,
  bskyAppViewUrl: appView.url,
  bskyAppViewDid: appView.ctx.cfg.serverDid,
  modServiceUrl: undefined,
  modServiceDid: undefined,
});
mockNetworkUtilities(pds, appView);
process.send({ plc: plc.url, pds: pds.url, appView: appView.url });
