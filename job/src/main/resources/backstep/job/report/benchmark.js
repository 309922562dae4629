// The page of a benchmark run.
const checked = row => (row.checked_low + row.checked_high) / 2;
const percent = (row, value) => 100 * value / checked(row);
const range = row => row.checked_low === null ? '' : `${digits(6)(row.checked_low)} to ${digits(6)(row.checked_high)}`;

heading('Backstep: the tests of Liang, Xu and Li (2020)', 'Bars are two standard errors. The dashed line is the checked value.');

for (const [contract, lines] of groupBy(data.lines, line => line.contract)) {
  const priced = lines.filter(line => line.price !== null);
  const known = priced.filter(line => line.checked_low !== null);
  const options = {logX: true, labels: [...new Set(lines.map(line => line.assets))].map(assets => [assets, String(assets)])};
  const off = (line, price) => ({x: line.assets, y: percent(line, price) - 100});
  section(contract, contract[0].toUpperCase() + contract.slice(1),
    el('div', {class: 'row'},
      chart('Distance from the checked value, %', 'assets', seriesBy(known, line => line.method, 'dots',
        line => ({...off(line, line.price), error: 2 * percent(line, line.std_error)})), {...options, baseline: 0}),
      chart('The paper\u2019s printed prices, %', 'assets', seriesBy(known, line => line.method, 'dots', line => line)
        .map(series => ({...series, points: series.points.filter(line => line.paper_price !== null).map(line => off(line, line.paper_price))})),
      {...options, baseline: 0}),
      chart('Seconds', 'assets', seriesBy(priced, line => line.method, 'line', line => ({x: line.assets, y: line.seconds})), {...options, logY: true})),
    table(lines, [['Table', 'paper_table'], ['Assets', 'assets', whole], ['Method', 'method'], ['Price', 'price', digits(6)],
      ['Std error', 'std_error', digits(2)], ['Seconds', 'seconds', digits(3)], ['Heap MB', 'peak_heap_mb', whole],
      ['Paper', 'paper_price', digits(6)], ['Checked', range], ['Failure', line => line.price === null ? line.message : '']], {pageSize: 40}));
}

if (data.bias.length) {
  section('bias', 'Bias of regression on the quadratic basis',
    el('p', {}, 'Each sub-sample fits a rule of its own. On its own paths a rule looks ahead, and favours whoever holds the right. On fresh paths it shows how poor it is.'),
    el('div', {class: 'row'}, [...groupBy(data.bias, row => row.trade_id)].map(([trade, rows]) =>
      chart(trade, 'sub-samples \u00D7 paths in each (h: hedged)', [['in-sample', 'in_sample'], ['fresh', 'fresh']].map(([name, field]) =>
        ({name, kind: 'dots', points: rows.map((row, i) => ({x: i + 1, y: row[field], error: 2 * row[field + '_error']}))})),
      {baseline: rows[0].checked_low === null ? null : checked(rows[0]),
        labels: rows.map((row, i) => [i + 1, `${row.sub_samples}\u00D7${digits(3)(row.paths_each / 1000)}k${row.hedged ? ' h' : ''}`])}))),
    table(data.bias, [['Trade', 'trade_id'], ['Sub-samples', 'sub_samples', whole], ['Paths each', 'paths_each', whole],
      ['Hedged', row => row.hedged ? 'yes' : 'no'], ['In-sample', 'in_sample', digits(5)], ['Std error', 'in_sample_error', digits(2)],
      ['Fresh', 'fresh', digits(5)], ['Std error', 'fresh_error', digits(2)], ['Checked', range]]));
}
provenance(data.run);
