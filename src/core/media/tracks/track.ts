/** What a file says of one of its tracks. Only a film's has more than its kind. */
export interface Track {
  kind: 'video' | 'audio';
  /** As the container names it, such as `hvc1` or `V_VP9`. */
  codec?: string;
  /** As it is shown: a phone held upright records a film on its side, and says to turn it. */
  width?: number;
  height?: number;
}
