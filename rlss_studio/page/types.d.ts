// What the server sends. Lengths are metres, and a point is [x, z] with z up the page.
type Point = [number, number];
type Size = [number, number, number];
type OpeningKind = "doors" | "windows" | "open_edges";
interface Opening { kind: OpeningKind; index: number; start: Point; end: Point; swing: string | null; hinge: string | null; sill: number | null }
interface Room { id: string; name: string; type: string; level: number; polygon: Point[]; area: number; openings: Opening[] }
interface Pose { center: Point; yaw: number; size: Size }
interface Piece extends Pose { id: string; name: string; room: string; locked: boolean }
interface Finding { severity: "error" | "warning" | "advice"; title: string | null; message: string; room: string | null; pieces: string[] }
interface Wish { text: string; room: string | null }
interface Picture { corner: Point; size: Point; is_scaled: boolean }
interface Layout { rooms: Room[]; pieces: Piece[]; plans: Record<string, string>; findings: Finding[]; furnished: boolean; met: boolean[]; unplaced: string[]; remarks?: string[] }
interface State extends Layout {
  revision: number; name: string; file: string; saveOver: string | null; canUndo: boolean; canRedo: boolean;
  units: "metric" | "imperial"; goal: string; household: string | null; wishes: Wish[];
  own: { id: string; name: string; size: Size }[]; lockedRooms: string[]; picture: Picture | null; pictureKey: number;
  roomTypes: Record<string, string>; guidelines: string[]; alternatives: number; chosen: number | null;
}
interface Answer { state?: State; error?: string; notes?: string[]; alternatives?: Layout[]; findings?: Finding[]; ids?: string[]; place?: Pose | null; url?: string; hasSeveralHomes?: boolean }

// What only the page knows.
type Choice = { room: string; piece?: string; opening?: [OpeningKind, number] } | null;
type Child = Node | string | false | null | undefined | 0;
interface Wall { start: Point; end: Point; length: number; along: Point; inward: Point }
/** A gesture in progress. `up` is told whether the pointer moved. */
interface Drag { move(at: Point, event: PointerEvent): void; up(at: Point, hasMoved: boolean): void; cancel?(): void }
/** What the pointer and the keys do on the plan. Without a `Drag`, a press slides the view and a tap is passed on. */
interface Tool {
  down?(at: Point, event: PointerEvent): Drag | null;
  tap?(at: Point): void;
  hover?(at: Point): void;
  key?(event: KeyboardEvent): boolean;
  marks?(): Child[];
  prompt?(): Child[];
}
/** One of the five steps. Its `cover` hides the plan. */
interface Step { title: string; panel(): Child[]; tool(): Tool; toolbar?(): Child[]; cover?(): Element | null }
