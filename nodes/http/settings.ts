import * as v from 'valibot';
import type { Field } from '../base/settings';
import { text } from '../base/texts';

/** The path gets a slash at its start and none at its end, so that `/` becomes the empty text. */
const path: Field<string> = {
  schema: v.pipe(
    v.string(),
    v.trim(),
    v.nonEmpty(),
    v.maxLength(200),
    v.transform((typed) => `/${typed}`.replace(/\/+/g, '/').replace(/\/$/, '')),
    v.regex(/^(\/\w[\w.-]*)*$/),
  ),
  fallback: '/amb',
  expected: text('expected.path'),
};

export const boardFields = { path };
