// What matrices.js, model.js, renderer.js and viewer.js define. The page joins all scripts into one, so there is no core.js.
// Lengths are metres and angles are radians. The axes are glTF's: y is up, and the plan's north is -z.

export type Vector = number[];
export type Mode = "orbit" | "walk";

export interface Storey { level: number; floor: number }

/** `storey` is an index. `spot` is a place on open floor, and it and the `outline` have x and z. */
export interface Room { id: string; name: string; storey: number; area: number; spot: Vector; outline: Vector[] }

export interface Thing {
  id: string;
  category: string;
  kind: "piece" | "shell" | "fixture";
  storey: Storey;
  room?: string;
  /** Its width, depth and height. */
  size?: Vector;
  /** It is on or in another thing. */
  isCarried?: boolean;
}

/** One part of a thing. `ball` is the centre and the radius of a sphere around it. */
export interface Draw { thing: Thing; ball: Vector }

export interface House {
  name: string;
  low: Vector;
  high: Vector;
  ceiling: number;
  lowWall: number;
  storeys: Storey[];
  rooms: Room[];
  things: Thing[];
  draws: Draw[];
}

/** The camera is `distance` behind `at`. */
export interface Pose { at: Vector; yaw: number; pitch: number; distance: number }

/** `top` is the highest storey that the dollhouse shows, or the one that the visitor is on. */
export interface View { camera: DOMMatrix; eye: Vector; isInside: boolean; top: Storey; hasLowWalls: boolean }

export class Renderer {
  constructor(gl: WebGL2RenderingContext, house: House);
  thingAt(x: number, y: number, view: View): Thing | undefined;
}

export class Viewer {
  constructor(canvas: HTMLCanvasElement, house: House, renderer: Renderer);
  canvas: HTMLCanvasElement;
  house: House;
  renderer: Renderer;
  mode: Mode;
  orbit: Pose;
  walk: Pose;
  eyeHeight: number;
  hasLowWalls: boolean;
  only?: Storey;
  chosen?: Thing;
  /** Each is called before a frame with the seconds since the last one, and returns whether it goes on. */
  movers: ((seconds: number) => boolean)[];
  /** Each is called with the view that is about to be drawn. */
  watchers: ((view: View) => void)[];
  readonly view: View;
  single(storey?: Storey): void;
  enter(mode: Mode): void;
  visit(room: number): void;
  move(ahead: number, right: number): void;
  turn(right: number, up: number): void;
  redraw(): void;
}

/** A visitor's metres a second. */
export const PACE: number;
export function clamp(x: number, low: number, high: number): number;
export function facing(yaw: number, pitch: number): Vector;
export function loadHouse(gl: WebGL2RenderingContext, base64: string): Promise<House>;
/** `a` plus `factor` times `b`. */
export function plus(a: Vector, b: Vector, factor?: number): Vector;
export function shownIn(view: View): (draw: { thing: Thing }) => boolean;
