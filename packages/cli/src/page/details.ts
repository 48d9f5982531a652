import type { Bean, Link } from '../graph/beans.js';
import { captionOf } from './caption.js';
import { html } from './dom.js';

/** The contents of the panel about one bean. */
export function describe(bean: Bean, beans: readonly Bean[]): HTMLElement[] {
  const { label, name, kind, scope, lazy, declaredAt, tokens, conditions, dependencies, dependents } = bean;
  const isOff = kind === 'off';
  const link = ({ id, point, deferred }: Link): HTMLElement =>
    item(
      html('a', { href: `#${id}`, title: beans[id]!.label }, captionOf(beans[id]!)),
      deferred ? `${point}, deferred` : point,
    );
  const tags = isOff ? ['switched off'] : [scope!, ...(lazy ? ['lazy'] : [])];
  const reasons = conditions.map(({ conditionOn, outcome: { reason, remedy } }) =>
    item(isOff && remedy ? `${reason}. ${remedy}` : reason, `condition on ${conditionOn}`),
  );
  const chains = (bean.interceptedMethods ?? []).map(({ method, chain }) =>
    item(`${method}()`, chain.map(({ id }) => captionOf(beans[id]!)).join(' → ')),
  );
  return [
    html('h2', {}, captionOf(bean)),
    html('p', { class: 'tags' }, ...tags.map((tag) => html('span', {}, tag))),
    ...section('Name', [item(name, kind === 'method' ? `in ${label.split('.')[0]}` : undefined)]),
    ...section('Declared at', declaredAt ? [item(html('code', {}, declaredAt))] : []),
    ...section(
      'Provides',
      tokens.map((token) => item(token)),
    ),
    ...section(isOff ? 'Off because' : 'On because', reasons),
    ...section('Intercepted methods', chains),
    ...section(`Needs ${dependencies.length}`, dependencies.map(link)),
    ...section(`Needed by ${dependents.length}`, dependents.map(link)),
  ];
}

function section(title: string, items: HTMLElement[]): HTMLElement[] {
  return items.length > 0 ? [html('h3', {}, title), html('ul', {}, ...items)] : [];
}

function item(content: Node | string, note?: string): HTMLElement {
  return html('li', {}, content, ...(note ? [html('small', {}, note)] : []));
}
