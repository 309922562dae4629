// The book's figures, and the trades behind each. A view is one currency's trades by one method, or all trades in the reporting currency.
const {run, prices, digest} = data;
digest.outlooks.forEach(outlook => Object.assign(prices[outlook.item], outlook));

const REPORTED = '*';
const CAUSES = ['removed', 'amended', 'time', 'spot', 'fx', 'vol', 'rate', 'dividend', 'correlation', 'credit', 'new', 'noise'];
const FIGURES = {value: 'Value', pnl: 'P&L', cause: 'P&L from', cash: 'Cash in', delta: 'Delta of', gamma: 'Gamma of', vega: 'Vega of',
  rho: 'Rho of', vega_bucket: 'Vega of', fx_delta: 'Delta of', scenario: 'Change in', ladder: 'Change at'};
const methods = run.options.method.split(',');
const reporting = run.options['reporting-currency'] ?? null;
const explains = run.command === 'explain';
const percent = value => value === null ? '' : `${(Math.round(1000 * value) / 10).toFixed(1)}%`;
const byCause = (a, b) => CAUSES.indexOf(a.name) - CAUSES.indexOf(b.name);

const views = [...groupBy(digest.tallies, tally => `${tally.currency} ${tally.method}`)].map(([key, own]) => {
  const {currency, method} = own[0];
  const tables = groupBy(own, tally => tally.table);
  const unit = currency === REPORTED ? reporting : currency;
  return {key, currency, method, unit, tallies: name => tables.get(name) ?? [],
    title: `${currency === REPORTED ? `All trades in ${unit}` : `${unit} trades`}, by ${method}`,
    size: currency === REPORTED ? Number.MAX_VALUE : Math.abs(tables.get('value')?.[0].value ?? 0)};
}).sort((a, b) => methods.indexOf(a.method) - methods.indexOf(b.method) || b.size - a.size);
const viewOf = key => views.find(view => view.key === key) ?? views[0];

// A failed trade whose currency no view has might have belonged to any.
const belongs = (row, view) => row.method === view.method && (view.currency === REPORTED || row.currency === view.currency
  || (row.status === 'failed' && !views.some(other => other.currency === row.currency)));

const unpacked = new Map();

function unpack(group) {
  if (!unpacked.has(group)) {
    const bytes = Uint8Array.from(atob(group.packed), character => character.charCodeAt(0));
    unpacked.set(group, new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json());
  }
  return unpacked.get(group);
}

async function detailsOf(row) {
  const group = digest.details.find(one => one.last >= row.item);
  return group ? (await unpack(group))[row.item] : undefined;
}

// A trade's parts of the figures, in its own currency or in the reporting one.
const partsOf = (row, details, reported) => details.figures.map(([table, name, detail, own, error, ...given]) => ({table, name, detail,
  error: reported ? error * row.rate : error,
  value: !reported ? own : given.length ? given[0] : row.rate === null ? null : own * row.rate})).filter(part => part.value !== null);

// Lists some trades, with nothing else narrowing the list.
async function select(selection) {
  await state.set({selection: JSON.stringify(selection), underlying: '', status: '', trade: '', 'trades.filter': '', 'trades.order': '', 'trades.page': ''}, {step: true});
  goTo('trades');
}

// A detail stands for all that begin with it, as a month does for its expiries.
const selectFigure = (view, {table, name, detail}) => select({view: view.key, table, name, detail});
const pickable = (view, tallies) => tallies.map(tally => ({...tally, pick: () => selectFigure(view, tally)}));

async function behindFigure({view: key, table, name, detail}) {
  const view = viewOf(key);
  const matches = part => part.table === table && part.name === name && (detail ? part.detail.startsWith(detail) : !part.detail);
  const parts = new Map();
  for (const group of digest.details) {
    for (const [item, details] of Object.entries(await unpack(group))) {
      const row = prices[item];
      const own = belongs(row, view) ? partsOf(row, details, view.currency === REPORTED).filter(matches) : [];
      if (own.length) parts.set(row, sum(own, part => part.value));
    }
  }
  const tallies = view.tallies(table).filter(matches);
  return {title: [FIGURES[table], name, detail].filter(word => word).join(' '), unit: view.unit, total: sum(tallies, tally => tally.value), parts,
    rows: [...parts.keys()].sort((a, b) => Math.abs(parts.get(b)) - Math.abs(parts.get(a))),
    unlisted: Math.max(0, ...tallies.map(tally => tally.rows - parts.size))};
}

const tagOf = (row, tag) => Object.hasOwn(row.tags, tag) ? row.tags[tag] : '';

// The rows of a selection: those behind a figure, those with the message of one row, those of one failure, or a group's or a netting set's.
async function selected() {
  let selection;
  try {
    selection = JSON.parse(state.get('selection'));
  } catch {
    return null;
  }
  if (Object.hasOwn(FIGURES, selection?.table) && views.length) return behindFigure(selection);
  const {failure, note, group, sets} = selection ?? {};
  if (Array.isArray(sets)) return behindSets(sets.map(index => data.sets[index]).filter(set => set?.shares), selection.adjustment === 'dva' ? 'dva' : 'cva');
  if (data.failures[failure]) {
    const ids = new Set(data.failures[failure].trades);
    return {title: data.failures[failure].cause, rows: prices.filter(row => ids.has(row.trade_id))};
  }
  if (prices[note]) return {title: prices[note].message, rows: prices.filter(row => row.message === prices[note].message)};
  if (!Array.isArray(group)) return null;
  const [tag, value, currency, method] = group;
  return {title: [tag && `${tag} ${value || '(none)'}`, currency ?? 'no currency', method].filter(word => word).join(', '),
    rows: prices.filter(row => tagOf(row, tag) === value && row.currency === currency && row.method === method)};
}
