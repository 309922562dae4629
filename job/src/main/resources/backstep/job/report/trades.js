// The trades: their groups, what is coming for them, and their list.
const tags = distinct(prices.flatMap(row => Object.keys(row.tags))).sort();
const optional = (shown, ...columns) => shown ? columns : [];
const countOf = status => rows => rows.filter(row => row.status === status).length;
const known = field => rows => rows.some(row => (field(row) ?? null) !== null) ? sum(rows, field) : null;

// Trades of equal terms have one price and one error, which counts on their net quantity.
const errorOf = rows => Math.sqrt(sum([...groupBy(rows, row => `${row.price} ${row.std_error}`).values()],
  same => (sum(same, row => row.quantity) * same[0].std_error) ** 2));

function showGroups() {
  const panel = el('div');
  section('groups', 'Totals', el('div', {class: 'controls'}, chooser('group', 'Group by', [['', 'currency'], ...tags.map(tag => [tag, tag])])), panel);
  state.watch(['group'], () => {
    const tag = tags.find(one => one === state.get('group')) ?? '';
    const key = row => [tag, tagOf(row, tag), row.currency, row.method];
    refill(panel, table([...groupBy(prices, row => JSON.stringify(key(row))).values()], [
      ...optional(tag, [tag, rows => tagOf(rows[0], tag) || '(none)']), ['Currency', rows => rows[0].currency ?? '(none)'], ['Method', rows => rows[0].method],
      ['Trades', rows => rows.length - countOf('removed')(rows), whole], ['Failed', countOf('failed'), whole],
      ['Value', known(row => row.value), money], ['Std error', errorOf, money], ...optional(explains, ['P&L', known(row => row.pnl?.pnl), money]),
      ...optional(reporting, [`Value, ${reporting}`, known(row => row.reporting_value), money]),
      ...optional(reporting && explains, [`P&L, ${reporting}`, known(row => row.pnl?.reporting_pnl), money])],
    {id: 'groups', pageSize: 15, onPick: rows => select({group: key(rows[0])})}));
  });
}

function showComing() {
  const rows = prices.filter(row => row.method === methods[0]);
  const near = rows.flatMap(row => row.barriers.map(barrier => ({row, ...barrier}))).sort((a, b) => Math.abs(a.move) - Math.abs(b.move));
  const calls = rows.filter(row => row.next_call).sort((a, b) => a.next_call.localeCompare(b.next_call) || b.chance - a.chance);
  if (!near.length && !calls.length) return;
  section('coming', 'Barriers and calls', el('div', {class: 'row'},
    el('figure', {}, el('figcaption', {}, 'Nearest to a barrier'), table(near, [['Trade', one => one.row.trade_id], ['Barrier', 'kind'], ['Asset', 'asset'],
      ['Move to it', 'move', percent], ['Currency', one => one.row.currency], ['Value', one => one.row.value, money]],
    {id: 'barriers', pageSize: 10, onPick: one => openTrade(one.row)})),
    el('figure', {}, el('figcaption', {}, 'Next observation that may call'), table(calls, [['Trade', 'trade_id'], ['Date', 'next_call'], ['Chance', 'chance', percent],
      ['Currency', 'currency'], ['Value', 'value', money]], {id: 'calls', pageSize: 10, onPick: openTrade}))));
}

// For each method: in the reporting currency, and in each currency of its own.
function totalsOf(rows) {
  const line = (what, own, value, pnl) => `${what}: value ${money(sum(own, value))}${explains ? `, P&L ${money(sum(own, pnl))}` : ''}`;
  return [...groupBy(rows, row => row.method)].map(([method, own]) => {
    const priced = own.filter(row => row.status !== 'failed');
    const unconverted = reporting ? priced.filter(row => row.rate === null).length : 0;
    return el('p', {}, `Total of ${counted(own.length, 'trade')} by ${method}. `, [
      ...optional(reporting, line(`All in ${reporting}`, priced, row => row.reporting_value, row => row.pnl?.reporting_pnl)
        + (unconverted ? `, without ${counted(unconverted, 'trade')} with no rate` : '')),
      ...[...groupBy(priced, row => row.currency)].map(([currency, same]) => line(currency ?? 'No currency', same, row => row.value, row => row.pnl?.pnl)),
      ...optional(priced.length < own.length, `Without ${counted(own.length - priced.length, 'failed trade')}`)].map(text => `${text}. `));
  });
}

function tradeColumns(selection) {
  const has = field => prices.some(row => row[field] !== null);
  return [['Trade', 'trade_id'], ...optional(selection?.parts, [`${selection?.title}, ${selection?.unit}`, row => selection.parts.get(row), money]),
    ...optional(methods.length > 1, ['Method', 'method']), ['Status', 'status'], ['Currency', 'currency'], ['Quantity', 'quantity', quantity],
    ['Price', 'price', digits(7)], ['Std error', 'std_error', digits(2)],
    ...optional(has('lower_bound'), ['Lower', 'lower_bound', digits(7)], ['Upper', 'upper_bound', digits(7)]),
    ...optional(has('solved_value'), [`Solved ${run.options.solve}`, 'solved_value', digits(6)]),
    ['Value', 'value', money], ...optional(reporting, [`Value, ${reporting}`, 'reporting_value', money]),
    ...optional(explains, ['P&L', row => row.pnl?.pnl, money]),
    ['Underlyings', row => row.underlyings.slice(0, 5).join(', ') + (row.underlyings.length > 5 ? ` and ${row.underlyings.length - 5} more` : '')],
    ...tags.map(tag => [tag, row => tagOf(row, tag)]), ['Seconds', 'seconds', value => value.toFixed(2)]];
}

function selectionBar(selection) {
  const figure = selection.parts ? `: ${selection.unit} ${money(selection.total)}` : '';
  const unlisted = selection.unlisted ? ` The page has no room for the parts of ${counted(selection.unlisted, 'more trade')}: the Parquet tables have them.` : '';
  return el('div', {id: 'selection', class: 'card controls'}, el('span', {}, `${selection.title}${figure}.${unlisted}`), el('button', {click: () => select(null)}, 'Show all trades'));
}

function showTrades() {
  const panel = el('div');
  const choices = values => [['', 'any'], ...distinct(values).sort(collator.compare).map(value => [value, value])];
  section('trades', 'Trades', el('p', {}, 'Sort by a heading, or pick a row to open it.'),
    el('div', {class: 'controls'}, chooser('underlying', 'Underlying', choices(prices.flatMap(row => row.underlyings))),
      chooser('status', 'Status', choices(prices.map(row => row.status)))), panel, tradePanel());
  state.watch(['selection', 'underlying', 'status'], async () => {
    const asked = state.get('selection');
    const selection = asked ? await selected() : null;
    if (asked !== state.get('selection')) return;
    const [underlying, status] = [state.get('underlying'), state.get('status')];
    const rows = (selection?.rows ?? prices).filter(row => (!underlying || row.underlyings.includes(underlying)) && (!status || row.status === status));
    const part = shown => selection?.parts ? el('p', {}, `${selection.title}, for these: ${selection.unit} ${money(sum(shown, row => selection.parts.get(row)))}.`) : null;
    refill(panel, selection && selectionBar(selection), table(rows, tradeColumns(selection),
      {id: 'trades', searched: true, pageSize: 20, style: row => row.status, onPick: openTrade, summary: shown => [part(shown), totalsOf(shown)]}));
  });
}
