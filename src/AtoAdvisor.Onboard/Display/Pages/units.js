import { decimal } from './language.js';

const KM_PER_MILE = 1.609344, M_PER_YARD = 0.9144, LONGEST_IN_YARDS_M = 800;

// Messages give speeds to 0.01 km/h or 0.1 km/h, so a limit of 70 mph may come as a hair less.
const MESSAGE_ROUNDING = 0.04;

function unit(name, perKmh, far) {
  // A limit is rounded down, and a target is never shown over it.
  const limit = kmh => Math.floor(kmh * perKmh + MESSAGE_ROUNDING);
  const target = (kmh, limitKmh = Infinity) => Math.min(Math.round(kmh * perKmh), limit(limitKmh));
  return { name, perKmh, far, limit, target };
}

export const UNITS = {
  kmh: unit('km/h', 1, metres => metres < 1000 ? `${Math.round(metres)} m` : `${decimal(metres / 1000)} km`),
  mph: unit('mph', 1 / KM_PER_MILE, metres => metres < LONGEST_IN_YARDS_M
    ? `${Math.round(metres / M_PER_YARD)} yd`
    : `${decimal(metres / 1000 / KM_PER_MILE)} mi`),
};
