'use strict';
// Elements and tables. Text from a run only ever enters the page as a text node.
const data = JSON.parse(document.getElementById('data').textContent);
const main = document.querySelector('main');

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(child => child !== null));
  return node;
}
const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const section = (title, ...children) => main.appendChild(el('section', {}, el('h2', {}, title), ...children));

const digits = count => value => value === null ? '' : Number(value.toPrecision(count)).toString();
const whole = value => value === null ? '' : Math.round(value).toLocaleString('en-US');
const money = value => value === null ? '' : Math.abs(value) < 1 ? digits(4)(value)
  : value.toLocaleString('en-US', {minimumFractionDigits: 2, maximumFractionDigits: 2});

function groupBy(rows, key) {
  const groups = new Map();
  for (const row of rows) {
    if (!groups.has(key(row))) groups.set(key(row), []);
    groups.get(key(row)).push(row);
  }
  return groups;
}

// A column is [title, field or function, number format, style by value]. Only one page of rows is in the document at a time.
function table(rows, columns, {pageSize = 25, onPick = null, style = () => ''} = {}) {
  const cell = (row, [, field]) => (typeof field === 'function' ? field(row) : row[field]) ?? null;
  const texts = new Map(rows.map(row => [row, columns.map(c => c[2] ? '' : cell(row, c) ?? '').join('\n').toLowerCase()]));
  const sorted = rows.slice();
  const body = el('tbody');
  const filter = el('input', {type: 'search', placeholder: 'Filter', 'aria-label': 'Filter'});
  const [back, next, count] = [el('button', {}, 'Previous'), el('button', {}, 'Next'), el('span')];
  let start = 0;

  function line(row) {
    const tr = el('tr', {class: style(row)}, columns.map(column =>
      column[2] ? el('td', {class: 'number', ...column[3] ? {style: column[3](cell(row, column) ?? 0)} : {}}, column[2](cell(row, column))) : el('td', {}, String(cell(row, column) ?? ''))));
    if (onPick) {
      tr.classList.add('link');
      tr.tabIndex = 0;
      tr.onclick = () => onPick(row);
      tr.onkeydown = event => event.key === 'Enter' && onPick(row);
    }
    return tr;
  }

  function draw(from) {
    const words = filter.value.toLowerCase().split(/\s+/);
    const shown = sorted.filter(row => words.every(word => texts.get(row).includes(word)));
    start = from;
    body.replaceChildren(...shown.slice(start, start + pageSize).map(line));
    count.textContent = `${whole(Math.min(start + 1, shown.length))} to ${whole(Math.min(start + pageSize, shown.length))} of ${whole(shown.length)}`;
    back.disabled = start === 0;
    next.disabled = start + pageSize >= shown.length;
  }

  const collator = new Intl.Collator('en', {numeric: true});
  const heads = columns.map(column => {
    const th = el('th', {class: column[2] ? 'number' : ''}, el('button', {}, column[0]));
    th.onclick = () => {
      const sign = th.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
      heads.forEach(head => head.removeAttribute('aria-sort'));
      th.setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');
      sorted.sort((first, second) => {
        const [a, b] = [cell(first, column), cell(second, column)];
        return a === null || b === null ? (a === null) - (b === null) : sign * (column[2] ? a - b : collator.compare(a, b));
      });
      draw(0);
    };
    return th;
  });
  filter.oninput = () => draw(0);
  back.onclick = () => draw(start - pageSize);
  next.onclick = () => draw(start + pageSize);
  draw(0);
  const controls = rows.length > pageSize || onPick ? el('div', {class: 'controls'}, filter, back, next, count) : null;
  return el('div', {}, controls, el('div', {class: 'scroll'}, el('table', {}, el('thead', {}, el('tr', {}, heads)), body)));
}

function heading(title, line) {
  document.title = title;
  main.append(el('h1', {}, title), el('p', {}, line));
}

function provenance(run) {
  const entries = [
    ['version', run.version], ['spark', run.spark], ['finished', run.finished], ...Object.entries(run.options),
    ...Object.entries(run.inputs).map(([name, input]) => [name, `${input.path} (SHA-256 ${input.sha256})`]),
    ...Object.entries(run.settings)];
  main.append(el('details', {}, el('summary', {}, 'Inputs and settings'), table(entries, [['Name', 0], ['Value', 1]], {pageSize: 100})));
}
