// How far the methods agree, and how the models fit.
const byTrade = groupBy(prices, row => row.trade_id);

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
  section('agreement', 'Agreement between methods',
    chart('Distance from the most precise price, with bars of two standard errors', 'the trades furthest apart; the unit is each trade\u2019s largest standard error',
      seriesBy(points, point => point.method, 'dots', point => point),
      {wide: true, baseline: 0, labels: worst.map((pair, index) => [index + 1, pair.trade_id.slice(0, 14)])}),
    table(data.agreement, [['Trade', 'trade_id'], ['Method', 'first'], ['Against', 'second'], ['Difference', 'difference', digits(3)],
      ['Standard errors', 'errors', digits(2)]],
    {id: 'agreement', pageSize: 10, style: pair => pair.disagree ? 'bad' : '', onPick: pair => openTrade(byTrade.get(pair.trade_id)[0])}));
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
  const panel = el('div', {id: 'smiles'});
  state.watch(['surface'], () => refill(panel, smiles(data.smiles.find(one => one.name === state.get('surface')) ?? data.smiles[0])));
  const points = move => (100 * move).toFixed(3);
  section('surfaces', 'Volatility surfaces', el('p', {}, 'How far the fit moved each name\u2019s quotes, in volatility points. Pick a name for its smiles.'),
    table(data.smiles, [['Name', 'name'], ['Quotes', 'quotes', whole], ['Root mean square', 'typical_move', points], ['Largest', 'largest_move', points]],
      {id: 'surfaces', pageSize: 10, onPick: surface => state.set({surface: surface.name})}), panel);
}

const HESTON = ['v0', 'kappa', 'theta', 'xi', 'rho'];

function showParameters() {
  const ofRates = data.parameters.filter(row => !HESTON.includes(row.parameter));
  const years = value => value == null ? '' : value.toFixed(2);
  if (ofRates.length) {
    section('rate-parameters', 'Models of the rates', table(ofRates, [['Currency', 'name'], ['Parameter', 'parameter'], ['Time, years', 'time', years],
      ['Value', 'value', digits(4)], ['Fitted to swaps that end in, years', 'swap_end', years]], {pageSize: 10}));
  }
  const heston = data.parameters.filter(row => HESTON.includes(row.parameter));
  if (!heston.length) return;
  const rows = [...groupBy(heston, row => row.name)].map(([name, own]) => ({name,
    ...Object.fromEntries(own.map(row => [row.parameter, row.value])), fitted: own.filter(row => row.fitted).map(row => row.parameter).join(', ')}));
  const columns = HESTON.map(parameter => [parameter, parameter, digits(4)]);
  section('parameters', 'Heston parameters', table(rows, [['Name', 'name'], ...columns, ['Fitted', 'fitted']], {pageSize: 10}));
}
