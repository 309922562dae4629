// The trades: their groups, what is coming for them, and what each opens to.
digest.outlooks.forEach(outlook => Object.assign(prices[outlook.item], outlook));
const firstMethod = run.options.method.split(',')[0];
const detailPanel = el('div', {id: 'detail'});

async function unpack(row) {
  const group = digest.details.find(one => one.last >= row.item);
  if (!group) return null;
  const bytes = Uint8Array.from(atob(group.packed), character => character.charCodeAt(0));
  return (await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json())[row.item];
}

function opened(row, {terms, greeks, scenarios: worst, explain, events, training}) {
  const curve = (name, column) => [{name, kind: 'line', points: training.filter(check => check[0] > 0).map(check => ({x: check[0], y: check[column]}))}];
  const dates = [...new Map(events.map(event => [event[2], event[1]]))].sort((a, b) => a[0] - b[0]);
  const labels = dates.filter((date, i) => (dates.length - 1 - i) % Math.ceil(dates.length / 4) === 0);
  const listed = (title, rows, heads) => rows.length ? el('figure', {}, el('figcaption', {}, title), table(rows, heads, {pageSize: 16})) : null;
  return el('div', {class: 'row'},
    listed('Terms', Object.entries(terms), [['Column', 0], ['Value', 1]]),
    listed('Greeks of one unit', greeks, [['Greek', 0], ['Factor', 1], ['With', greek => greek[2] ?? greek[3]], ['Value', 4, digits(4)], ['Std error', 5, digits(2)]]),
    chart('Probability by date', 'date', seriesBy(events, event => event[0], 'bars', event => ({x: event[2], y: event[3], title: event[1]})), {baseline: 0, labels}),
    chart('Price by iteration', 'iteration', curve('price', 2), {baseline: row.price}),
    chart('Loss by iteration', 'iteration', curve('loss', 1), {logY: true}),
    waterfall('Change in value by cause', explain.map(([name, value]) => ({name, value}))),
    listed('Worst scenarios, for one unit', worst, [['Scenario', 0], ['Price', 1, digits(7)], ['Change', 2, digits(4)], ['Std error', 3, digits(2)]]));
}

async function openTrade(row) {
  const result = await unpack(row);
  detailPanel.replaceChildren(el('h3', {}, `${row.trade_id} by ${row.method}`), el('p', {}, row.message ?? ''),
    result ? opened(row, result) : el('p', {}, 'Only the largest rows open here. The Parquet tables have every row.'));
  detailPanel.scrollIntoView({block: 'nearest'});
}

const changeColumn = field => run.command === 'explain' ? [['Change', field, money]] : [];

function showGroups() {
  const tags = [...new Set(prices.flatMap(row => Object.keys(row.tags)))].sort();
  const panel = el('div');
  function draw(index) {
    const tag = row => index > 0 && Object.hasOwn(row.tags, tags[index - 1]) ? row.tags[tags[index - 1]] : '';
    const groups = [...groupBy(prices, row => JSON.stringify([tag(row), row.currency, row.method])).values()];
    const count = status => rows => rows.filter(row => status(row.status)).length;
    panel.replaceChildren(table(groups, [...index > 0 ? [[tags[index - 1], rows => tag(rows[0]) || '(none)']] : [],
      ['Currency', rows => rows[0].currency], ['Method', rows => rows[0].method], ['Trades', count(status => status !== 'removed'), whole],
      ['Failed', count(status => status === 'failed'), whole], ['Value', rows => sum(rows, row => row.value), money],
      ['Std error', rows => Math.sqrt(sum(rows, row => (row.quantity * row.std_error) ** 2)), money], ...changeColumn(rows => sum(rows, row => row.change))], {pageSize: 15}));
  }
  section('Totals', chooser('Group by', ['currency', ...tags], draw), panel).id = 'groups';
  draw(0);
}

function showComing() {
  const rows = prices.filter(row => row.method === firstMethod);
  const near = rows.flatMap(row => row.barriers.map(barrier => ({row, ...barrier}))).sort((a, b) => Math.abs(a.move) - Math.abs(b.move));
  const calls = rows.filter(row => row.next_call).sort((a, b) => a.next_call.localeCompare(b.next_call) || b.chance - a.chance);
  if (!near.length && !calls.length) return;
  section('Barriers and calls', el('div', {class: 'row'},
    el('figure', {}, el('figcaption', {}, 'Nearest to a barrier'), table(near, [['Trade', one => one.row.trade_id], ['Barrier', 'kind'], ['Asset', 'asset'],
      ['Move to it', 'move', percent], ['Value', one => one.row.value, whole]], {pageSize: 10, onPick: one => openTrade(one.row)})),
    el('figure', {}, el('figcaption', {}, 'Next observation that may call'), table(calls, [['Date', 'next_call'], ['Trade', 'trade_id'], ['Chance', 'chance', percent],
      ['Currency', 'currency'], ['Value', 'value', whole]], {pageSize: 10, onPick: openTrade})))).id = 'coming';
}

function showTrades() {
  const bounds = prices.some(row => row.lower_bound !== null) ? [['Lower', 'lower_bound', digits(7)], ['Upper', 'upper_bound', digits(7)]] : [];
  const trades = table(prices, [
    ['Trade', 'trade_id'], ['Method', 'method'], ['Status', 'status'], ['Currency', 'currency'],
    ['Quantity', 'quantity', value => value === null ? '' : value.toLocaleString('en-US', {maximumFractionDigits: 6})],
    ['Price', 'price', digits(7)], ['Std error', 'std_error', digits(2)], ...bounds, ['Value', 'value', money], ...changeColumn('change'),
    ['Seconds', 'seconds', value => value.toFixed(2)], ['Tags', row => Object.values(row.tags).join(', ')]],
  {pageSize: 20, style: row => row.status, onPick: openTrade});
  section('Trades', el('p', {}, 'Sort by a heading, or pick a row to open it.'), trades, detailPanel).id = 'trades';
}
