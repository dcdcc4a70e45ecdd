/** Plain text, small enough for any channel. */
export interface Message {
  /** The same when it is sent again, so that a device or a mailbox can tell a repeat. */
  id: string;
  title: string;
  body: string;
  /** What a tap opens. */
  url: string;
}

/** For one message, from connecting to the last answer. */
export const SEND_TIMEOUT_MS = 20_000;
