import type { Size } from './tasks.js';

export type Point = [x: number, y: number];

/** How the stored pixels make the picture: its size, and where each of them goes. Cropped ones land outside. */
export interface Placement extends Size {
  place(point: Point): Point;
}

function followedBy(first: Placement, size: Size, move: (point: Point) => Point): Placement {
  return { width: size.width, height: size.height, place: (point) => move(first.place(point)) };
}

export function asStored({ width, height }: Size): Placement {
  return { width, height, place: (point) => point };
}

export function turnedLeft(picture: Placement, degrees: number): Placement {
  if (degrees <= 0) return picture;
  const { width, height } = picture;
  const turned = followedBy(picture, { width: height, height: width }, ([x, y]) => [y, width - 1 - x]);
  return turnedLeft(turned, degrees - 90);
}

export function mirrored(picture: Placement, isLeftToRight: boolean): Placement {
  const { width, height } = picture;
  return followedBy(picture, picture, ([x, y]) => (isLeftToRight ? [width - 1 - x, y] : [x, height - 1 - y]));
}

export function cropped(picture: Placement, [left = 0, top = 0, right = 0, bottom = 0]: number[]): Placement {
  const size = { width: picture.width - left - right, height: picture.height - top - bottom };
  return followedBy(picture, size, ([x, y]) => [x - left, y - top]);
}
