export interface Size {
  width: number;
  height: number;
}

export interface Bounds {
  maxBytes: number;
  /** Of the longer side. */
  maxSide?: number;
  maxWidth?: number;
  maxPixels?: number;
  /** Crops to the middle. */
  square?: boolean;
  /** By default JPEG, or PNG for a picture with transparency that fits as one. */
  format?: 'jpeg' | 'png';
}

export interface ScaledCopy extends Size {
  bytes: Buffer;
  type: 'image/jpeg' | 'image/png';
  extension: 'jpg' | 'png';
}

export interface CleanedPhoto extends Size {
  name: string;
  size: number;
  variants: { name: string; width: number }[];
}

/** What the photo process does. No task changes the file at `path`, so any can be run again. */
export interface PhotoTasks {
  /** Writes the cleaned photo and its variants beside `path`. */
  clean(task: { path: string; extension: string; stem: string }): Promise<CleanedPhoto>;
  scale(task: { path: string; bounds: Bounds }): Promise<ScaledCopy>;
  isAnimated(task: { path: string }): Promise<boolean>;
  toAvif(task: { path: string; width: number }): Promise<Buffer>;
  toGif(task: { path: string; maxBytes: number }): Promise<Buffer | undefined>;
}

export type TaskName = keyof PhotoTasks;
export type Input<Name extends TaskName> = Parameters<PhotoTasks[Name]>[0];
export type Output<Name extends TaskName> = Awaited<ReturnType<PhotoTasks[Name]>>;

export type Request = { [Name in TaskName]: { name: Name; input: Input<Name> } }[TaskName];

/** An error loses its class on the way between processes. `code` is a system error's. */
export interface TaskFailure {
  kind: 'too-large' | 'damaged' | 'system';
  message: string;
  code: string;
}

export type Answer = { output: unknown } | { failure: TaskFailure };
