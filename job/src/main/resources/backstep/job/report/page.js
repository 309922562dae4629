'use strict';
// Elements and numbers. Text from a run only ever enters the page as a text node.
const data = JSON.parse(document.getElementById('data').textContent);
const main = document.querySelector('main');

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, value);
    else if (value !== null) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter(child => child !== null));
  return node;
}
const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const refill = (node, ...children) => node.replaceChildren(...children.flat(Infinity).filter(child => child !== null));
const titled = (id, title, ...children) => el('section', {id, tabindex: -1}, el('h2', {}, title), children);
const section = (id, title, ...children) => main.appendChild(titled(id, title, children));
const link = (text, click, label = null) => el('button', {class: 'link', click, 'aria-label': label}, text);

const digits = count => value => value === null ? '' : Number(value.toPrecision(count)).toString();
const whole = value => value === null ? '' : (Math.round(value) + 0).toLocaleString('en-US');
const money = value => value === null ? '' : Math.abs(value) < 1 ? digits(4)(value)
  : value.toLocaleString('en-US', {minimumFractionDigits: 2, maximumFractionDigits: 2});
const counted = (count, thing) => `${whole(count)} ${thing}${count === 1 ? '' : 's'}`;
const sum = (rows, field) => rows.reduce((total, row) => total + (field(row) ?? 0), 0);
const distinct = values => [...new Set(values)];

function groupBy(rows, key) {
  const groups = new Map();
  for (const row of rows) {
    if (!groups.has(key(row))) groups.set(key(row), []);
    groups.get(key(row)).push(row);
  }
  return groups;
}

// Makes the controls of a chart or a map one stop for Tab. The arrow keys move among them.
function rove(container, selector) {
  const all = () => [...container.querySelectorAll(selector)];
  const stopAt = chosen => all().forEach(control => { control.tabIndex = control === chosen ? 0 : -1; });
  stopAt(all()[0]);
  container.onkeydown = event => {
    const step = {ArrowLeft: -1, ArrowRight: 1}[event.key];
    const next = step && !event.altKey && all().includes(event.target) && all()[all().indexOf(event.target) + step];
    if (!next) return;
    event.preventDefault();
    stopAt(next);
    next.focus();
  };
  return container;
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
