-- The site's VAPID key, to which every push subscription is bound.
CREATE TABLE push_keys (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  public_key TEXT NOT NULL,
  private_key TEXT NOT NULL
) STRICT;

-- A browser that gets Web Push. It is told names and words only while its session lasts.
CREATE TABLE push_devices (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  endpoint TEXT NOT NULL UNIQUE,
  p256dh TEXT NOT NULL,
  auth TEXT NOT NULL,
  session_id INTEGER,
  added_at INTEGER NOT NULL,
  has_ended INTEGER NOT NULL
) STRICT;

-- How far each topic has been told on each channel. A channel is `url`, `mail` or the id of a device.
CREATE TABLE notification_streams (
  channel TEXT NOT NULL,
  topic TEXT NOT NULL,
  told_up_to INTEGER NOT NULL,
  quiet_until INTEGER NOT NULL,
  run INTEGER NOT NULL,
  PRIMARY KEY (channel, topic)
) STRICT, WITHOUT ROWID;

-- The last message on each channel. `trouble` is empty if it was taken.
CREATE TABLE notification_results (
  channel TEXT PRIMARY KEY,
  tried_at INTEGER NOT NULL,
  trouble TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- What the owner does not want to hear of.
CREATE TABLE muted_notifications (
  choice TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;

CREATE TRIGGER forget_push_device AFTER DELETE ON push_devices
BEGIN
  DELETE FROM notification_streams WHERE channel = old.id;
  DELETE FROM notification_results WHERE channel = old.id;
END;

-- migrate:down
DELETE FROM jobs WHERE kind = 'notify';
DROP TRIGGER forget_push_device;
DROP TABLE muted_notifications;
DROP TABLE notification_results;
DROP TABLE notification_streams;
DROP TABLE push_devices;
DROP TABLE push_keys;
