import type { Page, Site } from './insides';

export interface MovedPage {
  name: string;
  from: string;
  to: string;
}

/** Two pages with one path or one name blank the whole site, so each later one gets its own. */
export function separatePages({ ui }: Site, nodeOf: (id: string) => Page | undefined): MovedPage[] {
  const pages = [...ui.pages.values()];
  const separate = (property: 'name' | 'path', joint: string): MovedPage[] =>
    pages.flatMap((page, index) => {
      const from = page[property];
      if (from === undefined || pages.findIndex((other) => other[property] === from) === index) return [];
      let number = 2;
      while (pages.some((other) => other[property] === `${from}${joint}${number}`)) number++;
      const to = `${from}${joint}${number}`;
      // The site's list is a copy, which is made again from the node whenever a widget is deployed.
      for (const copy of [page, nodeOf(page.id)]) if (copy) copy[property] = to;
      return { name: page.name ?? page.id, from, to };
    });
  separate('name', ' ');
  return separate('path', '-');
}
