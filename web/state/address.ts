export type Parameters = Record<string, string | undefined>;

/** A view's address is `#/view?parameters`. */
export interface Address {
  view: string;
  parameters: Parameters;
}

export function queryOf(parameters: Parameters): string {
  const pairs = Object.keys(parameters)
    .filter((name) => parameters[name])
    .map((name) => `${name}=${encodeURIComponent(parameters[name] ?? '')}`);
  return pairs.length > 0 ? `?${pairs.join('&')}` : '';
}

export const linkTo = (view: string, parameters: Parameters = {}): string => `#/${view}${queryOf(parameters)}`;

export function readAddress({ hash, pathname }: { hash: string; pathname: string }): Address {
  const [, view, query = ''] = /^#\/([^?]*)\??(.*)/.exec(hash) ?? [];
  const parameters: Parameters = {};
  for (const [name = '', value = ''] of query.split('&').map((pair) => pair.split('='))) {
    try {
      if (name) parameters[name] = decodeURIComponent(value);
    } catch {
      // A link that was cut short still opens its view.
    }
  }
  return { view: view ?? pathname.split('/').pop() ?? '', parameters };
}
