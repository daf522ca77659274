// Draws status.json every two seconds. Its parts are the JSON of the ceph commands of those names.
import { bar, bytes, chart, count, element, legend, linear, logarithmic, percent, seconds, table } from './charts.js';

const REFRESH_MS = 2000;
const PATIENCE_MS = 20_000;
const SHOWN_DETAILS = 3;
const SEVERITIES = {
  HEALTH_OK: { tone: 'good', label: 'Healthy' },
  HEALTH_WARN: { tone: 'warn', label: 'Warning' },
  HEALTH_ERR: { tone: 'bad', label: 'Error' },
};
const PG_TONES = ['good', 'blue', 'violet', 'warn', 'bad'];
const ZONE_OWNERS = {
  data: 'new data', relocated: 'relocated data', metadata: 'metadata', anchor: 'label and journal', free: 'free', nobody: 'worn out',
};

const byId = (id) => document.getElementById(id);
const fill = (id, ...children) => byId(id).replaceChildren(...children);
const figure = (value, rest) => element('p', '', element('span', 'figure', value), ` ${rest}`);
const note = (text) => element('p', 'muted', text);
const counted = (number, one, many) => `${count(number)} ${number === 1 ? one : many}`;
const usageBar = (share) => bar([{ tone: share >= 0.9 ? 'bad' : share >= 0.85 ? 'warn' : 'blue', share }]);

function showBadge({ tone, label }) {
  byId('health').className = `badge ${tone}`;
  fill('health', label);
  document.title = `Lazuli: ${label}`;
}

function drawHealth({ health, status }) {
  showBadge(SEVERITIES[health.status]);
  fill('cluster', status.fsid);
  const checks = Object.entries(health.checks);
  byId('checks').hidden = checks.length === 0;
  fill('checks', ...checks.map(([code, check]) => {
    const lines = check.detail.slice(0, SHOWN_DETAILS).map((line) => line.message);
    const more = check.summary.count - lines.length;
    return element('div', `check ${SEVERITIES[check.severity].tone}`,
      element('h3', '', `${check.summary.message} `, element('span', 'muted', code)),
      element('ul', '', ...lines.concat(more > 0 ? [`and ${more} more`] : []).map((line) => element('li', '', line))),
      element('p', '', check.advice));
  }));
}

function drawCapacity({ df, status }) {
  const { total_bytes: total, total_used_bytes: used, total_avail_bytes: free } = df.stats;
  fill('capacity', figure(bytes(used), `used of ${bytes(total)}`), usageBar(df.stats.total_used_raw_ratio),
    note(`${bytes(free)} free`),
    note(`${bytes(status.pgmap.data_bytes)} stored in ${counted(status.pgmap.num_objects, 'object', 'objects')}`));
}

function drawDaemons({ status }) {
  const { num_osds: all, num_up_osds: up, num_in_osds: inCount } = status.osdmap;
  fill('daemons', figure(`${up} of ${all}`, `OSDs up, ${inCount} in`),
    bar([{ tone: 'good', share: up / all }, { tone: 'bad', share: 1 - up / all }]),
    note(`${status.quorum.length} of ${counted(status.monmap.num_mons, 'monitor', 'monitors')} in quorum: ${status.quorum_names.join(', ')}`));
}

function toneOfPgs(name) {
  const states = name.split('+');
  if (!states.includes('active') || states.includes('inconsistent')) return 'bad';
  if (states.includes('clean')) return 'good';
  if (states.includes('recovering') || states.includes('backfilling')) return 'violet';
  return /degraded|undersized/.test(name) ? 'warn' : 'blue';
}

function drawPgs({ status: { pgmap, progress_events: events } }) {
  const groups = pgmap.pgs_by_state.map((group) => ({
    tone: toneOfPgs(group.state_name), share: group.count / pgmap.num_pgs, label: `${group.count} ${group.state_name}`, count: group.count,
  })).sort((one, other) => PG_TONES.indexOf(one.tone) - PG_TONES.indexOf(other.tone));
  const clean = groups.filter((group) => group.tone === 'good').reduce((sum, group) => sum + group.count, 0);
  fill('pgs', figure(`${clean} of ${pgmap.num_pgs}`, 'clean'), bar(groups), legend(groups));
  if (events.recovery) {
    const left = (pgmap.degraded_objects ?? 0) + (pgmap.misplaced_objects ?? 0);
    const rate = pgmap.recovering_bytes_per_sec ? ` at ${bytes(pgmap.recovering_bytes_per_sec)}/s` : '';
    byId('pgs').append(note(`Recovery ${percent(events.recovery.progress)}: ${counted(left, 'copy', 'copies')} to make${rate}`),
      bar([{ tone: 'violet', share: events.recovery.progress }]));
  }
}

function drawTraffic({ traffic }) {
  const kinds = [['read', 'teal'], ['write', 'blue']];
  const both = (field) => kinds.map(([kind, tone]) => ({ label: kind, tone, value: (sample) => sample[kind][field] }));
  const latencies = kinds.flatMap(([kind, tone]) => ['p50', 'p99'].map((rank) => ({
    label: `${kind} ${rank}`, tone: rank === 'p99' ? `${tone} faint` : tone, value: (sample) => sample[kind][rank] || null,
  })));
  fill('throughput', ...chart(traffic, both('bytes'), (value) => `${bytes(value)}/s`, linear(1024)));
  fill('requests', ...chart(traffic, both('ops'), (value) => `${count(value)}/s`, linear(1000)));
  fill('latency', ...chart(traffic, latencies, seconds, logarithmic));
}

function drawTree({ tree }) {
  const depths = new Map();
  fill('tree', table(['Name', 'State', 'Class', 'PGs', 'Size', 'Used', ''], tree.nodes.map((node) => {
    const depth = depths.get(node.id) ?? 0;
    node.children?.forEach((child) => depths.set(child, depth + 1));
    const isOsd = node.id >= 0;
    const name = element('span', '', isOsd ? node.name : `${node.type} ${node.name}`);
    name.style.paddingLeft = `${depth * 14}px`;
    const isIn = node.reweight > 0;
    const tone = !isIn ? 'warn' : node.status === 'up' ? 'good' : 'bad';
    const state = isOsd ? element('span', `toned ${tone}`, `${node.status}, ${isIn ? 'in' : 'out'}`) : '';
    const used = node.utilization / 100;
    return [name, state, node.device_class ?? '', isOsd ? node.pgs : '', bytes(node.kb * 1024), percent(used), usageBar(used)];
  })));
}

function drawPools({ df, pools }) {
  fill('pools', table(['Name', 'Safety', 'PGs', 'Objects', 'Stored', 'Room left'], pools.map((pool) => {
    const stats = df.pools.find((usage) => usage.id === pool.pool)?.stats ?? { objects: 0, stored: 0, max_avail: 0 };
    const safety = pool.erasure_code_profile ? `${pool.size} shards` : counted(pool.size, 'copy', 'copies');
    return [pool.pool_name, safety, pool.pg_num, count(stats.objects), bytes(stats.stored), bytes(stats.max_avail)];
  })));
}

function zoneCell(zone) {
  const level = (classes, used) => {
    const part = element('span', classes);
    part.style.height = percent(used / Math.max(1, zone.capacity_bytes));
    return part;
  };
  const isWornOut = zone.owner === 'nobody' && zone.state !== 'conventional';
  const cell = element('span', `zone ${zone.owner} ${zone.state}`,
    level('written', isWornOut ? zone.capacity_bytes : zone.written_bytes), level('', zone.live_bytes));
  const name = zone.count > 1 ? `zones ${zone.zone} to ${zone.zone + zone.count - 1}` : `zone ${zone.zone}`;
  cell.title = `${name}: ${zone.state}, ${bytes(zone.live_bytes)} live of ${bytes(zone.written_bytes)} written`;
  return cell;
}

function drawZones({ zones }) {
  const zoned = Object.entries(zones).filter(([, map]) => map.zones.length > 0);
  byId('zoned').hidden = zoned.length === 0;
  fill('zones', ...zoned.flatMap(([osd, map]) => [element('h3', '', `osd.${osd}`), element('div', 'zone-map', ...map.zones.map(zoneCell))]),
    legend(Object.entries(ZONE_OWNERS).map(([tone, label]) => ({ tone, label }))),
    note('Solid is live data, pale is dead space for the cleaner. An outlined zone is being filled.'));
}

/** What was last drawn stays, dimmed, while there is trouble. */
function showTrouble(text) {
  byId('trouble').hidden = !text;
  fill('trouble', text);
  document.querySelector('main').classList.toggle('stale', Boolean(text));
  if (text) showBadge({ tone: 'bad', label: 'Unknown' });
}

async function refresh() {
  try {
    const response = await fetch('status.json', { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.ok) {
      const data = await response.json();
      [drawHealth, drawCapacity, drawDaemons, drawPgs, drawTraffic, drawTree, drawPools, drawZones].forEach((draw) => draw(data));
    }
    showTrouble(response.ok ? '' : await response.text());
  } catch (error) {
    showTrouble(`The monitor does not answer (${error.message}). Trying again.`);
  }
  setTimeout(refresh, REFRESH_MS);
}

refresh();
