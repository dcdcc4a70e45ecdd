import type { Db } from '../../../base/db/db.js';

/** What a browser gives when it subscribes. The keys are in base64url. */
export interface Subscription {
  endpoint: string;
  p256dh: string;
  auth: string;
}

/** A browser that gets Web Push. */
export interface Device extends Subscription {
  /** Also the name of its channel. */
  id: string;
  name: string;
  /** The session in which it last opened the admin. */
  sessionId: number | null;
  addedAt: number;
  /** 1 once the push service has said that the subscription is gone. */
  hasEnded: number;
}

/** The oldest first. */
export function listDevices(db: Db): Device[] {
  return db.all(`SELECT id, name, endpoint, p256dh, auth, session_id AS sessionId, added_at AS addedAt,
    has_ended AS hasEnded FROM push_devices ORDER BY added_at, id`);
}

export function storeDevice(db: Db, device: Device): void {
  db.run(
    'INSERT OR REPLACE INTO push_devices VALUES (:id, :name, :endpoint, :p256dh, :auth, :sessionId, :addedAt, :hasEnded)',
    device,
  );
}

/** It does nothing to a device that has subscribed again meanwhile. */
export function endSubscription(db: Db, { endpoint }: Subscription): void {
  db.run('UPDATE push_devices SET has_ended = 1 WHERE endpoint = ?', endpoint);
}

export function removeDevice(db: Db, id: string): void {
  db.run('DELETE FROM push_devices WHERE id = ?', id);
}

export function removeDevicesOf(db: Db, sessionId: number): void {
  db.run('DELETE FROM push_devices WHERE session_id = ?', sessionId);
}

export function removeAllDevices(db: Db): void {
  db.run('DELETE FROM push_devices');
}
