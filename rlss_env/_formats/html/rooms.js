// Finding and naming rooms and storeys.

/** @import { House, Room, Storey, Vector, Viewer } from "./core.js" */

/** @param {Storey} storey */
export const storeyName = ({ level }) => level ? `Level ${level}` : "Ground floor";

/**
 * @param {House} house
 * @param {Storey} storey
 */
export const roomsOn = (house, storey) => house.rooms.filter(room => house.storeys[room.storey] === storey);

/**
 * The largest room on the storey that is nearest to the ground. A walk begins there.
 * @param {House} house
 */
export function mainRoom({ rooms, storeys }) {
  const climb = (/** @type {Room} */ room) => Math.abs(storeys[room.storey].floor);
  return rooms.toSorted((a, b) => climb(a) - climb(b) || b.area - a.area)[0];
}

/**
 * @param {Room} room
 * @param {Vector} point
 */
function surrounds({ outline }, [x, , z]) {
  const crossings = outline.slice(1).filter(([x1, z1], index) => {
    const [x0, z0] = outline[index];
    return z0 > z !== z1 > z && x < x0 + (x1 - x0) * (z - z0) / (z1 - z0);
  });
  return crossings.length % 2 === 1;
}

/**
 * The room that the visitor is in. There is none in a doorway. One room may lie inside another, so the smallest counts.
 * @param {Viewer} viewer
 * @returns {Room | undefined}
 */
export function visitedRoom({ house, view }) {
  return view.isInside ? roomsOn(house, view.top).filter(room => surrounds(room, view.eye)).sort((a, b) => a.area - b.area)[0] : undefined;
}
