import type { Page, Site } from './insides';

export interface MovedPage {
  name: string;
  from: string;
  to: string;
}

/** Two pages with one path blank the whole site, so each later one gets a path of its own. */
export function separatePages({ ui }: Site, nodeOf: (id: string) => Page | undefined): MovedPage[] {
  const pages = [...ui.pages.values()];
  const taken = new Set<string | undefined>();
  return pages.flatMap((page) => {
    const { id, name = id, path: from } = page;
    if (from === undefined || !taken.has(from)) {
      taken.add(from);
      return [];
    }
    let number = 2;
    while (pages.some(({ path }) => path === `${from}-${number}`)) number++;
    const to = `${from}-${number}`;
    // The site's list is a copy, which is made again from the node whenever a widget is deployed.
    for (const copy of [page, nodeOf(id)]) if (copy) copy.path = to;
    return { name, from, to };
  });
}
