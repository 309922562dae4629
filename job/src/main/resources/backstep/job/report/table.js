// Tables. A column is [title, field or function, number format, {style by value, pick by row, name of a row for that}].
// Only one page of rows is in the document at a time.
const collator = new Intl.Collator('en', {numeric: true});
const cellOf = (row, [, field]) => (typeof field === 'function' ? field(row) : row[field]) ?? null;

function tableCell(row, column, onPick) {
  const [title, , format, {style = null, pick = null, name = null} = {}] = column;
  const value = cellOf(row, column);
  const text = format ? format(value) : String(value ?? '');
  const action = text === '' ? null : pick ?? onPick;
  const label = action && name ? `${title} of ${name(row)}: ${text}` : null;
  return el('td', {class: format ? 'number' : text.length > 40 ? 'long' : null, 'data-title': title, style: style && style(value ?? 0)},
    action ? link(text, () => action(row), label) : text);
}

// The first cell of a row that opens is a button. A click elsewhere on the row does the same, unless it ends a selection of text.
function tableRow(row, columns, onPick, style) {
  const click = event => {
    if (!event.target.closest('button') && getSelection().isCollapsed) event.currentTarget.querySelector('button')?.click();
  };
  return el('tr', {class: `${style(row)}${onPick ? ' opens' : ''}`, click: onPick && click},
    columns.map((column, index) => tableCell(row, column, index === 0 ? onPick : null)));
}

// An order is a column's title after a sign. Rows with no value come last either way.
function ordered(rows, columns, order) {
  const column = columns.find(([title]) => title === order.slice(1));
  const sign = order[0] === '-' ? -1 : 1;
  return !column ? rows : rows.map(row => [cellOf(row, column), row])
    .sort(([a], [b]) => a === null || b === null ? (a === null) - (b === null) : sign * (column[2] ? a - b : collator.compare(a, b)))
    .map(([, row]) => row);
}

// With an id, the address keeps its filter, its order and its page. summary is given the rows that pass the filter.
function table(rows, columns, {id = null, pageSize = 25, onPick = null, style = () => '', order = '', summary = () => null, roving = false, searched = false} = {}) {
  const own = {};
  const get = name => id ? state.get(`${id}.${name}`) : own[name] ?? '';
  const texts = new Map(rows.map(row => [row, columns.map(column => column[2] ? '' : cellOf(row, column) ?? '').join('\n').toLowerCase()]));
  const [body, count, foot] = [el('tbody'), el('span', {role: 'status'}), el('div', {class: 'summary'})];
  const filter = el('input', {type: 'search', placeholder: 'Filter', 'aria-label': 'Filter', value: get('filter'), input: () => set({filter: filter.value, page: ''})});
  const turn = (text, by) => el('button', {click: event => event.target.ariaDisabled === 'true' || set({page: String(page + by)})}, text);
  const [back, next] = [turn('Previous', -1), turn('Next', 1)];
  const heads = columns.map(([title, , format]) => el('th', {class: format ? 'number' : null, scope: 'col'},
    el('button', {click: () => set({order: ((get('order') || order) === `+${title}` ? '-' : '+') + title, page: ''})}, title)));
  let page = 0;

  function set(changes) {
    if (id) state.set(Object.fromEntries(Object.entries(changes).map(([name, value]) => [`${id}.${name}`, value])));
    else Object.assign(own, changes);
    draw();
  }

  function draw() {
    const words = get('filter').toLowerCase().split(/\s+/);
    const by = get('order') || order;
    const shown = ordered(rows.filter(row => words.every(word => texts.get(row).includes(word))), columns, by);
    const last = Math.max(0, Math.ceil(shown.length / pageSize) - 1);
    page = Math.max(0, Math.min(Math.floor(Number(get('page'))) || 0, last));
    refill(body, shown.slice(page * pageSize, (page + 1) * pageSize).map(row => tableRow(row, columns, onPick, style)));
    refill(foot, summary(shown));
    if (roving) rove(body, 'button');
    heads.forEach((head, index) => { head.ariaSort = by.slice(1) !== columns[index][0] ? null : by[0] === '-' ? 'descending' : 'ascending'; });
    count.textContent = `${whole(Math.min(page * pageSize + 1, shown.length))} to ${whole(Math.min((page + 1) * pageSize, shown.length))} of ${whole(shown.length)}`;
    [back.ariaDisabled, next.ariaDisabled] = [page === 0, page === last];
  }

  draw();
  const controls = rows.length > pageSize || get('filter') || searched ? el('div', {class: 'controls'}, filter, back, next, count) : null;
  return el('div', {}, controls,
    el('div', {class: 'scroll'}, el('table', {class: columns.length > 2 ? 'stacks' : null}, el('thead', {}, el('tr', {}, heads)), body)), foot);
}
