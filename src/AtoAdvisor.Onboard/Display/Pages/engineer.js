import { follow } from './feed.js';
import { say } from './language.js';
import { byId, chooseTheme, draw, fillTable, setText } from './page.js';

const SILENT_S = 2;
const COUNTERS = {
  samples: 'Samples answered',
  stale_samples: 'Samples no later than the last',
  dropped_samples: 'Samples that came too fast',
  dropped_lines: 'Unreadable serial lines',
  lost_edges: 'Lost tachometer pulses',
  set_aside: 'Readings set aside',
  commands: 'Commands accepted',
  refused_commands: 'Commands refused',
  plans: 'Plans published',
  fallbacks: 'Plans by a lesser planner',
  errors: 'Restarts of the advisor',
};
const redraw = follow(render);
const theme = chooseTheme(redraw);
let drawn, listed;

function drawResistance(svg, bins) {
  if (!bins.length) return svg.replaceChildren();
  const { width, height } = svg.getBoundingClientRect(), em = parseFloat(getComputedStyle(svg).fontSize);
  const fromM = Math.min(...bins.map(bin => bin.from_m)), toM = Math.max(...bins.map(bin => bin.to_m));
  const topKn = Math.ceil(Math.max(...bins.map(bin => Math.abs(bin.force_kn) + 2 * bin.sigma_kn)));
  const x = metres => 3 * em + (width - 6 * em) * (metres - fromM) / (toM - fromM);
  const y = kn => em + (height - 3 * em) * (topKn - kn) / (2 * topKn);
  const grid = [-topKn, 0, topKn].flatMap(kn => [
    draw('path', { class: 'rule', d: `M${x(fromM)} ${y(kn)}H${x(toM)}` }),
    draw('text', { class: 'middle', x: 1.5 * em, y: y(kn) }, kn),
  ]);
  const places = [0, 0.25, 0.5, 0.75, 1].map(share => fromM + share * (toM - fromM))
    .map(metres => draw('text', { class: 'middle', x: x(metres), y: height - 0.7 * em }, `${(metres / 1000).toFixed(1)} km`));
  const forces = bins.flatMap(bin => {
    const look = { 'data-regime': bin.direction > 0 ? 'cruise' : 'brake' };
    const band = { x: x(bin.from_m), width: x(bin.to_m) - x(bin.from_m), y: y(bin.force_kn + 2 * bin.sigma_kn), height: y(0) - y(4 * bin.sigma_kn) };
    const line = { 'stroke-dasharray': bin.direction > 0 ? 'none' : '3 3', d: `M${x(bin.from_m)} ${y(bin.force_kn)}H${x(bin.to_m)}` };
    return [draw('rect', { ...look, ...band, class: 'spread' }), draw('path', { ...look, ...line, class: 'planned' })];
  });
  svg.replaceChildren(...grid, ...places, ...forces);
}

function showHealth({ status, isAlive, lapse }) {
  const isWell = status?.health === 'ok';
  const whyLost = ['connecting', 'offline', 'brokerDown', 'serviceDown'].includes(lapse) ? say(lapse) : 'The service has fallen silent.';
  const lost = status ? `${whyLost} The figures below are its last.` : whyLost;
  document.body.dataset.health = !isAlive ? 'lost' : isWell ? 'ok' : 'degraded';
  setText('health', !isAlive ? lost : isWell ? 'The service is online and healthy.' : 'The service is online, and degraded.');
  setText('studies', status?.studies_only ? say('studiesOnly') : '');

  // The list is left alone while it is the same, so that a fault can be selected and copied.
  const faults = (status?.faults ?? []).map(fault => `${fault.part}: ${fault.detail}`);
  if (faults.join() !== listed) {
    byId('faults').replaceChildren(...faults.map(text => Object.assign(document.createElement('li'), { textContent: text })));
  }

  listed = faults.join();
}

function showTables({ advice, status, isAlive }) {
  const sensorState = sensor => !isAlive ? 'unknown' : sensor.set_aside ? 'set aside' : sensor.age_s > SILENT_S ? 'silent' : 'ok';
  fillTable(byId('service'), null, [
    ['State', isAlive || status?.state === 'offline' ? status.state : 'unknown'],
    ['Health', isAlive ? status.health : 'unknown'],
    ['Track', status?.track],
    ['Advice', advice?.state ?? 'none'],
    ['Shadow mode', status?.shadow ? 'on' : 'off'],
    ['Planner in use', advice?.planner],
    ['Plan number', advice?.plan_id],
    ['Position, m', advice?.position_m?.toFixed(0)],
    ['Sigma, m', advice?.position_sigma_m],
    ['Uptime, s', status?.uptime_s],
    ['Version', status?.version],
  ]);
  fillTable(byId('sensors'), ['Sensor', 'Age, s', 'State'],
    (status?.sensors ?? []).map(sensor => [sensor.name, sensor.age_s.toFixed(1), sensorState(sensor)]));
  fillTable(byId('planners'), ['Planner', 'Plans', 'Dropped', 'Last, ms', 'Worst, ms'],
    (status?.planners ?? []).map(each => [each.name, each.solved, each.dropped, each.last_ms.toFixed(1), each.worst_ms.toFixed(1)]));
  fillTable(byId('counters'), null,
    Object.entries(status?.counters ?? {}).map(([name, count]) => [COUNTERS[name] ?? name.replaceAll('_', ' '), count]));
}

function showLearned(estimate) {
  const known = (value, sigma, name) => value == null ? 'not measured' : `${value.toFixed(1)} ± ${sigma.toFixed(1)} ${name}`;
  setText('train', !estimate ? 'Nothing is learned yet.'
    : `Mass ${known(estimate.mass_t, estimate.mass_sigma_t, 't')} (nominal ${estimate.nominal_mass_t} t). `
    + `Auxiliaries ${known(estimate.auxiliary_kw, estimate.auxiliary_sigma_kw, 'kW')}.`);
  const wanted = `${estimate?.time} ${innerWidth}`;
  if (wanted !== drawn) drawResistance(byId('resistance'), estimate?.extra_resistance ?? []);
  drawn = wanted;
}

function render(now) {
  setText('theme', say(theme.value));
  showHealth(now);
  showTables(now);
  showLearned(now.estimate);
}

byId('theme').onclick = theme.step;
