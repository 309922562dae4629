// The page of a price run.
const {run, prices} = data;
prices.forEach((row, item) => { row.item = item; });
const details = new Map(data.details.map(result => [result.item, result]));
const byTrade = groupBy(prices, row => row.trade_id);

function showValue() {
  main.append(el('div', {class: 'row'}, [...groupBy(data.totals, total => total.currency)].map(([currency, totals]) =>
    el('div', {class: 'card'}, `Value in ${currency}`, totals.map((total, index) => [
      index === 0 ? el('strong', {}, money(total.value)) : null,
      el('p', {}, `${total.method}${index === 0 ? '' : ' ' + money(total.value)} \u00B1 ${money(total.std_error)}`),
      total.failed ? el('p', {class: 'bad'}, `leaves out ${whole(total.failed)} failed`) : null]).flat()))));
}

function showAttention() {
  const entries = [
    ...prices.filter(row => row.status === 'failed').map(row => ['failed', row.trade_id, row.method, row.message]),
    ...data.agreement.filter(pair => pair.disagree).map(pair => ['disagreement', pair.trade_id, `${pair.first}, ${pair.second}`,
      `the methods differ by ${digits(3)(pair.difference)}, which is ${digits(2)(pair.errors)} standard errors`]),
    ...run.warnings.map(warning => ['warning', '', '', warning]),
    ...prices.filter(row => row.status === 'ok' && row.message).map(row => ['note', row.trade_id, row.method, row.message])];
  section('Failures and warnings', entries.length
    ? table(entries, [['Kind', 0], ['Trade', 1], ['Method', 2], ['Message', 3]], {pageSize: 10, style: entry => entry[0] === 'note' ? '' : 'bad'})
    : el('p', {}, 'None.'));
}

function detail(row) {
  const title = el('h3', {}, `${row.trade_id} by ${row.method}`);
  const message = row.message ? el('p', {}, row.message) : null;
  const result = details.get(row.item);
  if (!result) {
    return [title, message, el('p', {}, `Only the ${details.size} largest rows have charts here. The Parquet tables have every row.`)];
  }
  const curve = field => [{name: field, kind: 'line', points: result.training.map(check => ({x: check.iteration, y: check[field]}))}];
  const dates = [...new Map(result.events.map(event => [event.time, event.date]))].sort((a, b) => a[0] - b[0]);
  const labels = dates.filter((date, i) => (dates.length - 1 - i) % Math.ceil(dates.length / 4) === 0);
  const error = ['Std error', 'std_error', digits(2)];
  return [title, message,
    el('div', {class: 'row'},
      chart('Probability by date', 'date', seriesBy(result.events, event => event.event, 'bars',
        event => ({x: event.time, y: event.probability, title: event.date})), {baseline: 0, labels}),
      chart('Price by iteration', 'iteration', curve('price'), {baseline: row.price}),
      chart('Loss by iteration', 'iteration', curve('loss'), {logY: true})),
    result.scenarios.length ? table(result.scenarios, [['Scenario', 'scenario'], ['Price', 'price', digits(7)], ['Change', 'change', digits(5)], error]) : null,
    result.greeks.length ? table(result.greeks, [['Greek', 'greek'], ['Factor', 'factor'], ['With', 'factor2'], ['Value', 'value', digits(5)], error]) : null];
}

function showTrades() {
  const panel = el('div', {id: 'detail'});
  const show = row => panel.replaceChildren(...detail(row).filter(part => part !== null));
  const bounds = prices.some(row => row.lower_bound !== null) ? [['Lower', 'lower_bound', digits(7)], ['Upper', 'upper_bound', digits(7)]] : [];
  const trades = table(prices, [
    ['Trade', 'trade_id'], ['Method', 'method'], ['Status', 'status'], ['Currency', 'currency'],
    ['Quantity', 'quantity', value => value === null ? '' : value.toLocaleString('en-US', {maximumFractionDigits: 6})],
    ['Price', 'price', digits(7)], ['Std error', 'std_error', digits(2)], ...bounds, ['Value', 'value', money],
    ['Paths', 'paths', whole], ['Seconds', 'seconds', value => value.toFixed(2)], ['Tags', row => Object.values(row.tags).join(', ')]],
  {pageSize: 20, style: row => row.status, onPick: row => { show(row); panel.scrollIntoView({block: 'nearest'}); }});
  section('Trades', el('p', {}, 'Sort by a heading, or pick a row for its charts.'), trades, panel).id = 'trades';
  const [largest] = data.details.filter(result => result.price.status === 'ok').sort((a, b) =>
    Math.sign(b.training.length) - Math.sign(a.training.length) || Math.abs(b.price.value) - Math.abs(a.price.value));
  if (largest) show(prices[largest.item]);
}

// Each method's distance from the trade's most precise price, in units of the trade's largest error.
function showAgreement() {
  if (!data.agreement.length) return;
  const worst = data.agreement.slice(0, 12);
  const points = worst.flatMap((pair, index) => {
    const rows = byTrade.get(pair.trade_id).filter(row => row.status === 'ok');
    const best = rows.reduce((a, b) => b.std_error < a.std_error ? b : a);
    const unit = Math.max(...rows.map(row => row.std_error)) || 1;
    return rows.map(row => ({method: row.method, x: index + 1, y: (row.price - best.price) / unit, error: 2 * row.std_error / unit, title: pair.trade_id}));
  });
  section('Agreement between methods',
    chart('Distance from the most precise price, with bars of two standard errors', 'the trades furthest apart; the unit is each trade\u2019s largest standard error',
      seriesBy(points, point => point.method, 'dots', point => point),
      {wide: true, baseline: 0, labels: worst.map((pair, index) => [index + 1, pair.trade_id.slice(0, 14)])}),
    table(data.agreement, [['Trade', 'trade_id'], ['Method', 'first'], ['Against', 'second'], ['Difference', 'difference', digits(3)],
      ['Standard errors', 'errors', digits(2)]], {pageSize: 10, style: pair => pair.disagree ? 'bad' : ''}));
}

function showScenarios() {
  if (!data.scenarios.length) return;
  const priced = groupBy(prices.filter(row => row.status === 'ok'), row => JSON.stringify([row.currency, row.method]));
  const missing = total => priced.get(JSON.stringify([total.currency, total.method])).length - total.rows;
  section('Scenarios', table(data.scenarios, [['Scenario', 'scenario'], ['Currency', 'currency'], ['Method', 'method'],
    ['Change in value', 'change', money], ['Std error', 'std_error', money], ['Trades', 'rows', whole], ['Left out', missing, whole]],
  {style: total => missing(total) ? 'bad' : ''}));
}

// A chart for each expiry, since a smile's width grows with its life.
function smiles(surface) {
  const charts = [...groupBy(surface.points, point => point[0])].map(([time, points]) => {
    const series = (name, kind, column) => ({name, kind, points: points.map(point => ({x: point[1], y: 100 * point[column], title: `strike ${point[1]}`}))});
    return chart(`${digits(3)(time)} years, volatility in %`, 'strike', [series('fitted', 'line', 3), series('quoted', 'dots', 2)], {aligned: true});
  });
  return [el('h3', {}, `Smiles of ${surface.name}`), el('div', {class: 'row'}, charts)];
}

function showSurfaces() {
  if (!data.smiles.length) return;
  const panel = el('div', {id: 'smiles'}, smiles(data.smiles[0]));
  const points = move => (100 * move).toFixed(3);
  section('Volatility surfaces', el('p', {}, 'How far the fit moved each name\u2019s quotes, in volatility points. Pick a name for its smiles.'),
    table(data.smiles, [['Name', 'name'], ['Quotes', 'quotes', whole], ['Root mean square', 'typical_move', points], ['Largest', 'largest_move', points]],
      {pageSize: 10, onPick: surface => panel.replaceChildren(...smiles(surface))}), panel).id = 'surfaces';
}

function showParameters() {
  if (!data.parameters.length) return;
  const rows = [...groupBy(data.parameters, row => row.name)].map(([name, own]) => ({name,
    ...Object.fromEntries(own.map(row => [row.parameter, row.value])), fitted: own.filter(row => row.fitted).map(row => row.parameter).join(', ')}));
  const columns = ['v0', 'kappa', 'theta', 'xi', 'rho'].map(parameter => [parameter, parameter, digits(4)]);
  section('Heston parameters', table(rows, [['Name', 'name'], ...columns, ['Fitted', 'fitted']], {pageSize: 10})).id = 'parameters';
}

heading(`Backstep: book as of ${run.as_of}`, `${whole(run.counts.trades)} trades by ${run.options.method.replaceAll(',', ', ')}. `
  + `Rows: ${whole(run.counts.ok)} ok, ${whole(run.counts.expired)} expired, ${whole(run.counts.failed)} failed. `
  + `Model ${run.settings['model.volatility']}, tolerance ${run.settings.tolerance} bp, seed ${run.settings.seed}, ${whole(run.timings.total)} s.`);
showValue();
showAttention();
showTrades();
showAgreement();
showScenarios();
showSurfaces();
showParameters();
provenance(run);
