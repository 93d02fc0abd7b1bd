import * as v from 'valibot';
import { count } from '../../base/messages';

export const MANIFEST = 'amb-timing-backup.json';
export const MAX_FILES = 60_000;
export const MAX_FILE_BYTES = 300_000_000;
export const MAX_TOTAL_BYTES = 4_000_000_000;

/** A path in a backup is relative to the user folder, and cannot leave it. */
export const pathSchema = v.pipe(
  v.string(),
  v.check((path) => path.split('/').every((part) => /^[^\\:\p{Cc}]+$/u.test(part) && !/^\.+$/.test(part))),
);

/** The archive's last entry. One that was cut short has none. */
export const manifestSchema = v.object({
  kind: v.literal('amb-timing-backup'),
  format: count,
  date: v.string(),
  /** The folders and single files that it was made from. */
  roots: v.array(pathSchema),
  files: v.array(v.object({ path: v.pipe(pathSchema, v.endsWith('.jsonl')), sha256: v.string() })),
});
export type Manifest = v.InferOutput<typeof manifestSchema>;
