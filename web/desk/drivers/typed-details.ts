import { useState } from 'preact/hooks';
import { type Clash, type Details, mergeDetails } from '../../../nodes/contract/driver-details';
import type { Driver } from '../../../nodes/contract/drivers';
import { type TypedEntry, asEntry, asTyped } from './entry-fields';

interface Fields {
  spoken: string;
  entries: TypedEntry[];
}

/** What stands in a driver's form. It takes in what another marshal saves meanwhile. */
export interface TypedDetails extends Fields {
  /** The saved driver that the fields go back to. */
  seen: Details;
  details: Details;
  clashes: Clash[];
  isChanged: boolean;
  change: (fields: Partial<Fields>) => void;
}

const NO_ENTRY: TypedEntry = { class: '', carNumber: '', transponders: '' };

const asFields = ({ spoken, entries }: Details): Fields => ({
  spoken,
  entries: entries.length > 0 ? entries.map(asTyped) : [NO_ENTRY],
});
const asDetails = ({ spoken, entries }: Fields): Details => ({ spoken, entries: entries.map(asEntry) });

export function useTypedDetails({ spoken, entries }: Driver): TypedDetails {
  const saved = { spoken, entries };
  const [state, setState] = useState({ seen: saved, fields: asFields(saved), clashes: [] as Clash[] });
  if (JSON.stringify(saved) !== JSON.stringify(state.seen)) {
    const { details, clashes } = mergeDetails(state.seen, asDetails(state.fields), saved);
    setState({ seen: saved, fields: asFields(details), clashes: state.clashes.concat(clashes) });
  }
  const { seen, fields, clashes } = state;
  const change = (changes: Partial<Fields>): void => setState({ seen, clashes, fields: { ...fields, ...changes } });
  const isChanged = JSON.stringify(fields) !== JSON.stringify(asFields(seen));
  return { ...fields, seen, isChanged, details: asDetails(fields), clashes, change };
}
