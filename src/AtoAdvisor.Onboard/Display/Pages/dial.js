import { draw } from './page.js';

const SWEEP = 125 * Math.PI / 180, RADIUS = 96;

// The scale only grows, so that the needle's place keeps its meaning.
let topKmh = 80;

export function drawDial(svg, advice, plan, unit) {
  topKmh = Math.max(topKmh, advice?.limit_kmh ?? 0, advice?.speed_kmh ?? 0, ...plan?.profile.limit_kmh ?? []);
  const step = [10, 20, 40, 50, 100].find(each => topKmh * unit.perKmh / each <= 7.5) ?? 200, top = step * Math.ceil(1.05 * topKmh * unit.perKmh / step);
  const at = (value, radius) => {
    const angle = SWEEP * (2 * Math.min(value / top, 1) - 1);
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  };
  const line = (value, from, to, kind) => draw('path', { class: kind, d: `M${at(value, from)}L${at(value, to)}` });
  const arc = (from, to, kind) => draw('path', { class: `arc ${kind}`, d: `M${at(from, RADIUS)}A${RADIUS} ${RADIUS} 0 ${2 * SWEEP * (to - from) / top > Math.PI ? 1 : 0} 1 ${at(to, RADIUS)}` });
  const speed = advice?.speed_kmh * unit.perKmh, limit = advice?.limit_kmh * unit.perKmh;

  const parts = [arc(0, advice ? limit : top, '')];
  for (let value = 0; value <= top; value += step) {
    const [x, y] = at(value, RADIUS - 23);
    parts.push(line(value, RADIUS - 11, RADIUS - 5, 'tick'), draw('text', { class: 'middle', x, y }, value));
  }

  if (advice) {
    parts.push(arc(limit, top, 'over'), arc(0, speed, 'driven'), line(speed, RADIUS - 14, RADIUS + 5, 'needle'),
      draw('circle', { class: 'ring', cy: 62, r: 19 }), draw('text', { id: 'limit', class: 'middle sign', y: 62 }, unit.limit(advice.limit_kmh)));
  }

  if (advice?.state === 'running' && advice.regime !== 'coast') {
    const degrees = 125 * (2 * advice.target_speed_kmh * unit.perKmh / top - 1);
    parts.push(draw('path', { class: 'mark', d: `M0 ${-RADIUS - 4}l-11-16h22z`, transform: `rotate(${degrees})` }));
  }

  svg.replaceChildren(...parts, draw('text', { id: 'speed', class: 'middle speed', y: -8 }, advice ? Math.round(speed) : '–'), draw('text', { class: 'middle', y: 26 }, unit.name));
}
