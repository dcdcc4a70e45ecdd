/** The first frames of a film are often black or blurred. */
const SECONDS_IN = 1;
const PATIENCE_MS = 15_000;
/** As core/media/posters.ts stores it. */
const MAX_SIDE = 1280;

/** What a player shows now, upright. Undefined if that is nothing, as when the browser lacks the codec. */
export async function frameOf(video: HTMLVideoElement): Promise<Blob | undefined> {
  const { videoWidth, videoHeight } = video;
  if (!videoWidth) return undefined;
  const scale = Math.min(1, MAX_SIDE / Math.max(videoWidth, videoHeight));
  const [width, height] = [Math.ceil(videoWidth * scale), Math.ceil(videoHeight * scale)];
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d');
  context?.drawImage(video, 0, 0, width, height);
  const isDrawn = context?.getImageData(0, height >> 1, width, 1).data.some(Boolean);
  if (!isDrawn) return undefined;
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob ?? undefined), 'image/jpeg', 0.92));
}

/** A frame from near the start of a video, which is a file on this device or a path on this site. */
export async function earlyFrameOf(source: Blob | string): Promise<Blob | undefined> {
  const src = typeof source === 'string' ? source : URL.createObjectURL(source);
  const video = Object.assign(document.createElement('video'), { muted: true, playsInline: true, preload: 'auto' });
  await new Promise<unknown>((resolve) => {
    video.onloadedmetadata = () => {
      if (video.videoWidth) video.currentTime = Math.min(SECONDS_IN, video.duration / 2);
      else resolve(undefined);
    };
    video.onseeked = resolve;
    video.onerror = resolve;
    setTimeout(resolve, PATIENCE_MS);
    video.src = src;
  });
  const frame = await frameOf(video);
  // Or it would go on loading.
  video.removeAttribute('src');
  video.load();
  URL.revokeObjectURL(src);
  return frame;
}
